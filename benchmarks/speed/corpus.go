package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// A corpus is a study of bags of words, whose frequencies follow Zipf's law. A few dozen common words
// carry the signal. The first sources share the target's coefficients, and the rest have the opposite.
type corpus struct {
	features int
	rows     int // in each dataset
}

const (
	corpusDatasets = 10
	corpusHarmful  = 3
	wordsPerRow    = 100
)

func (c corpus) nonZeros() int { return corpusDatasets * c.rows * wordsPerRow }

// write writes a LIBSVM file for each dataset, and returns their paths, the target first.
func (c corpus) write(dir string) ([]string, error) {
	rng := rand.New(rand.NewPCG(seed, 0))
	var paths []string
	for k := range corpusDatasets {
		sign := 1.0
		if k >= corpusDatasets-corpusHarmful {
			sign = -1
		}
		var text []byte
		for i := range c.rows {
			var words []int
			if i == 0 { // the last word settles the width
				words = append(words, c.features)
			}
			words = c.fill(rng, words)
			text = strconv.AppendFloat(text, sign*effect(words)+rng.NormFloat64(), 'f', 4, 64)
			for _, word := range words {
				text = append(strconv.AppendInt(append(text, ' '), int64(word), 10), ":1"...)
			}
			text = append(text, '\n')
		}
		paths = append(paths, filepath.Join(dir, fmt.Sprintf("corpus%d.svm", k)))
		if err := os.WriteFile(paths[k], text, 0o666); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// fill completes a sorted row of distinct words, drawing word j with a probability near 1/j.
func (c corpus) fill(rng *rand.Rand, words []int) []int {
	for len(words) < wordsPerRow {
		word := int(math.Pow(float64(c.features), rng.Float64()))
		if at, found := slices.BinarySearch(words, word); !found {
			words = slices.Insert(words, at, word)
		}
	}
	return words
}

// effect gives every tenth of the 500 commonest words a coefficient of ±1.
func effect(words []int) (sum float64) {
	for _, word := range words {
		if word <= 500 && word%10 == 0 {
			sum += float64(word%20/5 - 1)
		}
	}
	return sum
}
