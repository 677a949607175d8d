package celltext_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/celltext"
)

func TestNumbersAreRoundedAsStrconvRoundsThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	texts := []string{"-0", "+1.", ".5", "999999999999999", "9007199254740993", "0.000000000000001", "1E5", "4.9e-324", "1e999"}
	for range 20_000 {
		value := rng.NormFloat64() * math.Pow(10, float64(rng.IntN(30)-12))
		texts = append(texts, strconv.FormatFloat(value, "fe"[rng.IntN(2)], rng.IntN(22)-1, 64))
	}
	for _, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		point, _ := celltext.Parse([]byte(text), '.')
		comma, _ := celltext.Parse([]byte(strings.Replace(text, ".", ",", 1)), ',')
		require.Equal(t, math.Float64bits(want), math.Float64bits(point), text)
		require.Equal(t, math.Float64bits(want), math.Float64bits(comma), text)
	}
	for _, text := range []string{"-", "1e", "1e+", "e5", "1.2.3", "1,5", "1 2", "0x10", "1_000", "2024-01-02", "5%"} {
		_, ok := celltext.Parse([]byte(text), '.')
		assert.False(t, ok, text)
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"-0", "+1.", ".5", "999999999999999", "9007199254740993", "1E-5", "4.9e-324", "1e999", "1e+", "0x1p2", "1_0", "1,5", " NA", "\u22121"} {
		f.Add(seed)
	}
	plain := regexp.MustCompile(`^[-+.\deE]+$`)
	f.Fuzz(func(t *testing.T, text string) {
		for mark, cell := range map[byte]string{'.': text, ',': strings.NewReplacer(".", ",", ",", ".").Replace(text)} {
			value, used := celltext.ScanNumber([]byte(cell), mark)
			want, err := strconv.ParseFloat(text[:used], 64)
			if used > 0 {
				require.NotErrorIs(t, err, strconv.ErrSyntax)
				require.Equal(t, filetest.Bits(want), filetest.Bits(value))
			}
			want, err = strconv.ParseFloat(text, 64)
			isPlain := plain.MatchString(text) && !errors.Is(err, strconv.ErrSyntax)
			require.Equal(t, isPlain, used > 0 && used == len(text))
			if value, ok := celltext.Parse([]byte(cell), mark); isPlain {
				require.Equal(t, filetest.Bits(want), filetest.Bits(value))
			} else if !ok {
				require.True(t, math.IsNaN(value))
			}
		}
	})
}
