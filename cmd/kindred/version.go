package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/blas"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "version",
		Short:             "Print the version, the backend and the CPU kernels",
		Example:           "  kindred version",
		ValidArgsFunction: cobra.NoFileCompletions,
		Args:              expectArgs(),
		RunE: work(func(cmd *cobra.Command, _ []string) error {
			version := "(unknown)"
			if build, ok := debug.ReadBuildInfo(); ok {
				version = build.Main.Version
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "kindred %s (%s, %s/%s)\nbackend: %s\nkernels: %s\n",
				version, runtime.Version(), runtime.GOOS, runtime.GOARCH, blas.Backend(), blas.Kernels())
			return err
		}),
	}
}
