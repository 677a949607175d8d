package study

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/prepare"
)

// A setting whose name package prepare lacks would be passed over in silence.
func TestEverySettingHasItsInternalField(t *testing.T) {
	for public, internal := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[Spec]():    reflect.TypeFor[prepare.Spec](),
		reflect.TypeFor[Query]():   reflect.TypeFor[prepare.Query](),
		reflect.TypeFor[Scoring](): reflect.TypeFor[prepare.Query](),
	} {
		for _, field := range reflect.VisibleFields(public) {
			_, found := internal.FieldByName(field.Name)
			assert.True(t, found || field.Name == "Test" || field.Name == "TestSamples", "%s.%s", public, field.Name)
		}
	}
}

func TestEveryRoleReachesTheDatasetAndTheModel(t *testing.T) {
	spec, table := Spec{Family: glm.Cox, Target: "1"}, Table{Columns: []Column{{Name: "x", Values: []float64{1, 2, 3, 4, 5}}}}
	for _, role := range prepare.Roles {
		name, values := "the "+string(role.Name), []float64{1, 0, 0, 1, 1}
		if role.Name == "group" {
			values = []float64{1, 1, 0, 1, 0}
		}
		*role.In(&spec), table.Columns = name, append(table.Columns, Column{Name: name, Values: values})
	}
	data, err := Read(t.Context(), spec, table)
	require.NoError(t, err)
	target, _ := data.Datasets()
	for _, role := range prepare.Roles {
		assert.Equal(t, *role.In(&spec), *role.In(&data.prepared.Preprocessing))
		if role.Field == "" {
			continue
		}
		var want any = []float64{1, 0, 1}
		if role.Kind == prepare.Codes {
			want = []int{0, 1, 0}
		}
		assert.Equal(t, want, reflect.ValueOf(target).FieldByName(role.Field).Interface(), role.Name)
		if role.Need == prepare.ToPredict {
			assert.NotNil(t, role.In(&Query{}), role.Name)
		}
	}
}
