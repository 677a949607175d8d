// Package study does what the kindred command does, for a Go program. It reads files, or tables
// in memory, into datasets; fits them; saves and opens a model together with its preprocessing; applies
// the model to new rows; compares methods; and writes the summary and the report.
//
//	data, err := study.Read(ctx, study.Spec{Response: "price"}, study.Files("ours.csv", "theirs.csv")...)
//	model, err := data.Fit(ctx, core.Options{})
//	prediction, err := model.Apply(ctx, study.File("new.csv"), study.Query{}, study.Scale{})
//
// The same data give the same model here and from the command, and each opens the other's model files.
// Errors and warnings are the command's too, but name a setting by its field, such as KeepTogether.
//
// This package brings in the libraries that read files and draw plots. A program that has its
// datasets as matrices, and wants only gonum, can use packages sparse and lowrank instead.
package study
