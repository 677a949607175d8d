package main

import (
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/study"
)

// settingsInMessages returns the file of each setting to which a string refers.
func settingsInMessages(t *testing.T) map[string]string {
	reference, tree, files := regexp.MustCompile(`\{([a-z][a-z-]*)( [^{}]+)?\}`), os.DirFS("../.."), map[string]string{}
	for _, folder := range []string{"internal", "study", "bindings/c"} {
		require.NoError(t, fs.WalkDir(tree, folder, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
				return err
			}
			text, err := fs.ReadFile(tree, name)
			var s scanner.Scanner
			s.Init(token.NewFileSet().AddFile(name, -1, len(text)), text, nil, 0)
			for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
				for _, match := range reference.FindAllStringSubmatch(literal, -1) {
					files[match[1]] = name
				}
			}
			return err
		}))
	}
	return files
}

func TestMessagesReferToSettingsThatExist(t *testing.T) {
	commands := []*cobra.Command{fitCommand(), compareCommand(), predictCommand(), reportCommand()}
	structs := []any{study.Spec{}, study.Query{}, study.Scale{}, core.Options{}}
	files := settingsInMessages(t)
	require.Contains(t, files, "transpose")

	setting.Use(setting.Fields)
	defer setting.Use(setting.Flags)
	for name, file := range files {
		assert.True(t, slices.ContainsFunc(commands, func(cmd *cobra.Command) bool { return cmd.Flags().Lookup(name) != nil }), "%s: no flag is --%s", file, name)
		field := setting.Sprintf("[{"+name+"}|%s]", "") // empty if Go lacks the setting
		assert.True(t, field == "" || slices.ContainsFunc(structs, func(s any) bool {
			_, found := reflect.TypeOf(s).FieldByName(field)
			return found
		}), "%s: no field is %s", file, field)
	}
}
