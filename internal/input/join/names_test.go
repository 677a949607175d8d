package join

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNamesAreChangedAsInR(t *testing.T) {
	for name, want := range map[string]string{"TCGA-01 A": "TCGA.01.A", "1a": "X1a", "_a": "X_a", ".1": "X.1", ".a": ".a", "größe": "größe"} {
		assert.Equal(t, want, rName(name))
	}
}
