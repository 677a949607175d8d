package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/kindred/kindred/core"
)

// completeFlags tells the shell what each flag takes, going by how its help names the value.
func completeFlags(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		complete := cobra.NoFileCompletions
		switch value, _ := pflag.UnquoteUsage(flag); {
		case value == "" || value == "FILE":
			return
		case value == "DIR":
			complete = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
		case flag.Name == "method":
			complete = completeChoices(strings.Split(listOf(core.Methods()), ", "), strings.HasSuffix(value, ",..."))
		case strings.Contains(value, "|"):
			complete = completeChoices(strings.Split(value, "|"), false)
		}
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete) // it fails only for an unknown flag, or a second time
	})
}

// completeChoices completes one of the choices, or the last of a list that has commas between.
func completeChoices(choices []string, list bool) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		var before string
		if list {
			before = typed[:strings.LastIndex(typed, ",")+1]
		}
		var matches []string
		for _, choice := range choices {
			if strings.HasPrefix(before+choice, typed) {
				matches = append(matches, before+choice)
			}
		}
		return matches, cobra.ShellCompDirectiveNoFileComp
	}
}
