package view

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestARatioNearOneKeepsItsDigits(t *testing.T) {
	assert.Equal(t, []string{"1.00002", "1", "7.389", ">1e+308"}, []string{ratio(2e-5), ratio(0), ratio(2), ratio(800)})
}
