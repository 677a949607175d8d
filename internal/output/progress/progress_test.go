package progress

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
)

func TestPlainProgressIsOccasional(t *testing.T) {
	var out strings.Builder
	m := NewMeter(t.Context(), &out)
	for second := range 100 {
		m.report(core.Progress{Stage: "a", Fraction: float64(second) / 100}, time.Duration(second)*time.Second)
	}
	assert.Equal(t, "  2% a\n  4% a\n  8% a\n 16% a\n 32% a\n 62% a\n 92% a\n", out.String())
}

func TestBarFitsAndMakesWayForText(t *testing.T) {
	var out strings.Builder
	m := &Meter{w: &out, columns: func() int { return 33 }}
	m.report(core.Progress{Stage: "\x1b[2J a long stage", Fraction: 0.5}, time.Minute)
	for _, w := range []io.Writer{m, m.Until(&out)} {
		assert.True(t, m.draw(3*time.Second))
		_, err := io.WriteString(w, "text\n")
		require.NoError(t, err)
	}
	assert.False(t, m.draw(4*time.Second))
	assert.Equal(t, strings.Repeat("\r"+` 50% [=====     ] 3s \x1b[2J a`+"\r"+strings.Repeat(" ", 32)+"\rtext\n", 2), out.String())
}
