//go:build cgo && unix

package main

import (
	"maps"
	"strings"

	"github.com/kindred/kindred/internal/sys/setting"
)

// useTerms has messages speak of the caller's arguments. A request's terms are read first, since an error in any other member needs them.
func useTerms(request value) error {
	terms := map[string]string{"dataset_weight": "dataset_weights", "penalty_factor": "penalty_factors"}
	for name := range strings.FieldsSeq(lacking) {
		terms[name] = ""
	}
	var own map[string]string
	members, err := request.members()
	for _, member := range members {
		if member.key() == "terms" {
			err = decode(member, &own)
		}
	}
	maps.Copy(terms, own)
	setting.Use(setting.Arguments(terms))
	return err
}

// lacking has the settings that are for files or for the command. Columns in memory are left out by not passing them.
const lacking = "decimal duplicate_features feature_names id ignore index_base json mpi sample_id samples sheet test test_samples transpose"

// settingOf returns the setting that a member of a request stands for.
func settingOf(member string) setting.Name { return setting.Name(strings.ReplaceAll(member, "_", "-")) }
