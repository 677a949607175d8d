package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
)

// expectArgs requires exactly the named arguments.
func expectArgs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", cmd.Name(), names[len(args)])
		case len(args) > len(names):
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

// refuseEmptyFlags keeps a script's unset variable, as in --weights "$W", from passing for no flag.
func refuseEmptyFlags(cmd *cobra.Command, _ []string) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Value.Type() == "string" && flag.Value.String() == "" {
			err = fmt.Errorf("--%s cannot be empty", flag.Name)
		}
	})
	return err
}

// checkOutput makes sure that -o names the thing to write, and none of the inputs.
func checkOutput(output, thing string, inputs ...string) error {
	switch path, found := sameFile(output, inputs); {
	case output == "":
		return fmt.Errorf("name the %s with -o", thing)
	case output == "-":
		return errors.New("-o needs a path, and - is none")
	case found:
		return fmt.Errorf("-o would overwrite the input %s", path)
	}
	return nil
}

// sameFile returns the first of the others that is the file, or the sheet, at path.
func sameFile(path string, others []string) (other string, found bool) {
	identity := datafile.Identify(path, "")
	for _, other := range others {
		if identity.Overlaps(datafile.Identify(other, "")) {
			return other, true
		}
	}
	return "", false
}

// addStrictHelp adds cobra's help and completion commands, which on their own answer
// an unknown argument with help and a status of 0.
func addStrictHelp(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			cmd.RunE = func(*cobra.Command, []string) error { return errors.New("completion needs a shell") }
		}
	}
}

// idleFlags returns a warning if any of the named flags was given. It is for flags whose lack of
// effect only the data show, where an error would break a script that runs over many studies.
func idleFlags(cmd *cobra.Command, why string, names ...string) []string {
	var given []string
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			given = append(given, "--"+name)
		}
	}
	if given == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s had no effect, because %s", strings.Join(given, " and "), why)}
}

// suggestFlag adds the nearest flags to the error for an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	typed := strings.ToLower(cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())) // -lambda is a run of short flags
	typed, _, _ = strings.Cut(typed, "=")

	var nearest []string
	least := min(2, len(typed)/2) // edits; more would make any short word a match
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		distance := levenshtein.ComputeDistance(typed, flag.Name)
		if len(typed) > 2 && strings.Contains(flag.Name, typed) {
			distance = min(distance, 1) // a substring ranks with a typing error
		}
		if distance < least {
			least, nearest = distance, nil
		}
		if distance == least {
			nearest = append(nearest, "--"+flag.Name)
		}
	})
	if nearest == nil {
		return err
	}
	return fmt.Errorf("%w\nDid you mean %s?", err, strings.Join(nearest, " or "))
}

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
