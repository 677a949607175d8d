package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/blas"
)

// archived is filled in by git archive: the commit as described by a release's tag, if there is one, and its hash.
const archived = "$Format:%(describe:tags,match=v*) %h$"

// version prefers git archive's version to the build's, which in an unpacked archive is "(devel)".
func version() string {
	for name := range strings.FieldsSeq(archived) {
		if !strings.Contains(name, "%") { // Git before 2.35 fills in only the hash
			return name
		}
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		return build.Main.Version
	}
	return "(unknown)"
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "version",
		Short:             "Print the version, the backend and the CPU kernels",
		Example:           "  kindred version",
		ValidArgsFunction: cobra.NoFileCompletions,
		Args:              expectArgs(),
		RunE: work(func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "kindred %s (%s, %s/%s)\nbackend: %s\nkernels: %s\n",
				version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, blas.Backend(), blas.Kernels())
			return err
		}),
	}
}
