package cluster

import (
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheManualListsEveryCall(t *testing.T) {
	page, err := os.ReadFile("../../docs/clusters.md")
	require.NoError(t, err)
	var listed []string
	for table := range strings.SplitSeq(string(page), "\n\n") {
		if strings.HasPrefix(table, "| Method |") {
			for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` ").FindAllStringSubmatch(table, -1) {
				listed = append(listed, row[1])
			}
		}
	}
	assert.ElementsMatch(t, calls, listed)
}

func TestASiteAnswersOnlyTheListedCalls(t *testing.T) {
	var others []string
	for method := range reflect.TypeFor[*hosted]().Methods() {
		if !slices.Contains(calls, method.Name) {
			_, err := new(hosted).serve(t.Context(), fitRequest{Method: method.Name})
			require.ErrorContains(t, err, "does not answer "+method.Name)
			others = append(others, method.Name)
		}
	}
	assert.ElementsMatch(t, []string{"OpenSite", "Close"}, others, "Prox and Free stand for these. Any other must be listed")
	assert.Len(t, calls, reflect.TypeFor[*hosted]().NumMethod()-len(others))
}
