package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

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
			distance = min(distance, 1) // a part of a name is as near as a slip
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
