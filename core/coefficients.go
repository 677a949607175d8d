package core

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// longestList is the most features for which the file lists every coefficient.
const longestList = 100_000

// maxExpansion is the most coefficients that a byte of the file may stand for, so that a small
// file cannot fill the memory. A model beyond it, of thousands of datasets, is written with lists.
const maxExpansion = 256

func expandsTooFar(features, vectors, fileBytes int) bool {
	return float64(features)*float64(vectors) > maxExpansion*float64(fileBytes)
}

// coefficients is a vector in the model file: a list of all its entries, or an
// object with the non-zero ones and their positions, counted from 0.
type coefficients struct {
	list    []float64
	nonZero *entries
}

type entries struct {
	Index []int     `json:"index"`
	Value []float64 `json:"value"`
}

func listAll(coef []float64) coefficients { return coefficients{list: coef} }

func compress(coef []float64) coefficients {
	if len(coef) <= longestList {
		return listAll(coef)
	}
	e := entries{Index: []int{}, Value: []float64{}}
	for j, v := range coef {
		if v != 0 {
			e.Index, e.Value = append(e.Index, j), append(e.Value, v)
		}
	}
	return coefficients{nonZero: &e}
}

func (c coefficients) expand(features int) ([]float64, error) {
	if c.nonZero == nil {
		if len(c.list) != features {
			return nil, fmt.Errorf("%d coefficients for %d features", len(c.list), features)
		}
		return c.list, nil
	}
	if c.nonZero.Index == nil || len(c.nonZero.Index) != len(c.nonZero.Value) {
		return nil, errors.New("the coefficients' index and value do not match")
	}
	coef := make([]float64, features)
	last := -1
	for at, j := range c.nonZero.Index {
		if j <= last || j >= features {
			return nil, fmt.Errorf("coefficient index %d is out of order, or outside 0..%d", j, features-1)
		}
		coef[j], last = c.nonZero.Value[at], j
	}
	return coef, nil
}

func (c coefficients) MarshalJSON() ([]byte, error) {
	if c.nonZero != nil {
		return json.Marshal(c.nonZero)
	}
	return json.Marshal(c.list)
}

func (c *coefficients) UnmarshalJSON(data []byte) error {
	if bytes.Contains(data, null) { // encoding/json would read it as 0
		return errors.New("a coefficient is null")
	}
	*c = coefficients{} // of a repeated key, the last counts
	if bytes.HasPrefix(data, []byte("{")) {
		return json.Unmarshal(data, &c.nonZero)
	}
	return json.Unmarshal(data, &c.list)
}
