package main

import (
	"context"

	"github.com/kindred/kindred/glm"
)

// A benchCase adds one or more rows to the table.
type benchCase struct {
	name string
	run  func(*bench, context.Context) error
}

func (c benchCase) String() string { return c.name }

var cases = []benchCase{
	{"real", realCase(3, glm.Gaussian, glm.Binomial, glm.Poisson)},
	{"real-cox", realCase(1, glm.Cox)},
	{"real-multinomial", realCase(1, glm.Multinomial)},
	{"words-gaussian", lookalikeCase("Bags of words", bagsOfWords, glm.Gaussian)},
	{"words-binomial", lookalikeCase("Bags of words", bagsOfWords, glm.Binomial)},
	{"spectra-gaussian", lookalikeCase("Spectra", spectra, glm.Gaussian)},
	{"spectra-binomial", lookalikeCase("Spectra", spectra, glm.Binomial)},
	{"1", (*bench).tunedSparse},
	{"2", (*bench).fixedSparse},
	{"3-tall-gaussian", pathCase((*bench).tall, glm.Gaussian)},
	{"3-tall-binomial", pathCase((*bench).tall, glm.Binomial)},
	{"3-tall-cox", pathCase((*bench).tall, glm.Cox)},
	{"3-tall-multinomial", pathCase((*bench).tall, glm.Multinomial)},
	{"3-wide-gaussian", pathCase((*bench).wide, glm.Gaussian)},
	{"3-wide-binomial", pathCase((*bench).wide, glm.Binomial)},
	{"3-wide-cox", pathCase((*bench).wide, glm.Cox)},
	{"3-wide-multinomial", pathCase((*bench).wide, glm.Multinomial)},
	{"3-imdb-gaussian", pathCase((*bench).reviews, glm.Gaussian)},
	{"3-imdb-binomial", pathCase((*bench).reviews, glm.Binomial)},
	{"3-imdb-multinomial", pathCase((*bench).reviews, glm.Multinomial)},
	{"4", (*bench).lowRank},
	{"5-features", (*bench).moreFeatures},
	{"5-rows", (*bench).moreRows},
	{"5-sources", (*bench).moreSources},
	{"5-cox", (*bench).moreTimes},
	{"5-classes", (*bench).moreClasses},
	{"5-libsvm", (*bench).sparseMemory},
	{"5-matrices", (*bench).matrixMemory},
	{"6-sparse", threadsCase(tunedSparse)},
	{"6-lowrank", threadsCase(tunedLowRank)},
	{"7-sparse", backendsCase(tunedSparse)},
	{"7-lowrank-fixed", backendsCase(fixedLowRank.at(referenceTol))},
	{"7-lowrank-tuned", backendsCase(tunedLowRank)},
	{"8", (*bench).readCSV},
	{"bindings", (*bench).bindings},
}
