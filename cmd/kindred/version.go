package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/release"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "version",
		Short:             "Print the version, the backend and the CPU kernels",
		Example:           "  kindred version",
		ValidArgsFunction: cobra.NoFileCompletions,
		Args:              expectArgs(),
		RunE: work(func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "kindred %s (%s, %s/%s)\nbackend: %s\nkernels: %s\n",
				release.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, blas.Backend(), blas.Kernels())
			return err
		}),
	}
}
