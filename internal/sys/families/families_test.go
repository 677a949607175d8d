package families_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

func TestTheTableFollowsTheConstants(t *testing.T) {
	for family, name := range map[glm.Family]string{
		glm.Gaussian: "gaussian", glm.Binomial: "binomial", glm.Poisson: "poisson", glm.Cox: "cox", glm.Multinomial: "multinomial",
	} {
		assert.Equal(t, name, families.Of(family).Name)
	}
	assert.Zero(t, *families.Of(glm.Family(-1)))
	assert.Zero(t, *families.Of(len(families.Names())))
}

func TestEveryFamilyIsWhole(t *testing.T) {
	for at, name := range families.Names() {
		f := families.Of(at)
		kinds := slices.DeleteFunc([]bool{f.HasUnit, f.IsCount, f.IsBinary, f.HasEvents, f.HasClasses}, func(is bool) bool { return !is })
		assert.LessOrEqual(t, len(kinds), 1, name)
		assert.Less(t, f.Least, f.Most, name)
		for _, trait := range []any{f.Format, f.Formulas != nil, f.Measure, f.Prediction} {
			assert.NotZero(t, trait, name)
		}
	}
}

// Code may use one family's formulas, as calibration uses the binomial's variance. Only the code that draws
// responses, for simulations and tests, may ask which family it has.
func TestCodeAsksForTraitsAndNotForNames(t *testing.T) {
	draws := []string{"benchmarks", "internal/dev", "internal/input/simulate"}
	tree, files := os.DirFS("../../.."), 0
	require.NoError(t, fs.WalkDir(tree, ".", func(path string, _ fs.DirEntry, err error) error {
		if slices.Contains(draws, path) {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(tree, path)
		require.NoError(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.SkipObjectResolution)
		require.NoError(t, err)
		assert.Empty(t, askedNames(file), path)
		files++
		return nil
	}))
	assert.Greater(t, files, 100)

	file, err := parser.ParseFile(token.NewFileSet(), "", "package p\nfunc f() { switch g(glm.Gaussian) != glm.Cox { case glm.Poisson: } }", 0)
	require.NoError(t, err)
	assert.Equal(t, []string{"Cox", "Poisson"}, askedNames(file))
}

// askedNames returns the constants of package glm with which a file compares something.
func askedNames(file *ast.File) (names []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		var compared []ast.Expr
		switch node := node.(type) {
		case *ast.BinaryExpr:
			compared = []ast.Expr{node.X, node.Y}
		case *ast.CaseClause:
			compared = node.List
		}
		for _, operand := range compared {
			if s, ok := operand.(*ast.SelectorExpr); ok {
				if pkg, ok := s.X.(*ast.Ident); ok && pkg.Name == "glm" {
					names = append(names, s.Sel.Name)
				}
			}
		}
		return true
	})
	return names
}
