package internal_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/kindred/kindred/"

// A layer is some folders, with all that lies below them. It may import itself, the foundation,
// and the folders that it uses. A package belongs to the first layer that holds it.
type layer struct {
	folders, uses []string
	numeric       bool // it knows nothing of the command line
}

var (
	foundation = []string{"core", "glm", "blas", "lapack", "purego", "internal/sys"}
	estimators = []string{"sparse", "lowrank"}
	public     = append([]string{"study"}, estimators...)

	// pipeline is in the order in which data go.
	pipeline = internal("input", "prepare", "problem", "solver", "transfer", "model", "output")

	layers = []layer{
		{folders: foundation, numeric: true},
		{folders: internal("input")},
		{folders: internal("prepare/audit"), numeric: true},
		{folders: internal("prepare"), uses: internal("input")},
		{folders: internal("problem"), uses: internal("prepare/audit"), numeric: true},
		{folders: internal("solver"), uses: internal("problem"), numeric: true},
		{folders: internal("transfer"), uses: internal("problem"), numeric: true},
		{folders: estimators, uses: internal("problem", "solver", "transfer"), numeric: true},
		{folders: internal("model"), uses: slices.Concat(internal("input", "prepare", "problem", "solver", "transfer"), estimators)},
		{folders: internal("output"), uses: pipeline},
		{folders: internal("cluster"), uses: slices.Concat(pipeline, estimators)},
		{folders: []string{"study"}, uses: pipeline},
		{folders: []string{"cmd"}, uses: slices.Concat(pipeline, public, internal("cluster"))},
		{folders: []string{"bindings"}, uses: slices.Concat(pipeline, public)},
		{folders: internal("dev"), uses: slices.Concat(pipeline, estimators)},
		{folders: []string{"benchmarks"}, uses: slices.Concat(pipeline, public, internal("cluster", "dev"))},
	}

	// commandLines are the folders that may spell a flag: of the command, or of a program that they run or advise on.
	commandLines = append(internal("dev", "cluster/mpi", "sys/setting"), "cmd", "benchmarks")

	flagLibraries = []string{"flag", "github.com/spf13/pflag", "github.com/spf13/cobra"}
	spellsFlag    = regexp.MustCompile(`(^|[^\w-])--[a-z]`)
	namesSetting  = regexp.MustCompile(`\{[a-z][a-z-]*( [^{}]+)?\}`)
	remoteImports = []string{"encoding/gob", "net/rpc"}
	linksMPI      = regexp.MustCompile(`#include\s*[<"]mpi\.h|#cgo .*\bl?mpi\b`)
)

func internal(names ...string) (folders []string) {
	for _, name := range names {
		folders = append(folders, "internal/"+name)
	}
	return folders
}

func within(pkg string, folders []string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") })
}

// breaches lists what one file does that its layer may not.
func breaches(folder string, file *ast.File) (found []string) {
	at := slices.IndexFunc(layers, func(l layer) bool { return within(folder, l.folders) })
	if at < 0 {
		return []string{"is in no layer"}
	}
	l, remote := layers[at], within(folder, internal("cluster"))
	for _, decl := range file.Decls {
		if _, isFunc := decl.(*ast.FuncDecl); !isFunc && wordsSettings(decl) {
			found = append(found, "words a setting before the front end is known")
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.ImportSpec:
			imported, _ := strconv.Unquote(node.Path.Value)
			pkg, ours := strings.CutPrefix(imported, module)
			if ours && !within(pkg, slices.Concat(foundation, l.folders, l.uses)) ||
				l.numeric && within(pkg, flagLibraries) || !remote && within(pkg, remoteImports) {
				found = append(found, "imports "+pkg)
			}
		case *ast.BasicLit:
			if !within(folder, commandLines) && spellsFlag.MatchString(node.Value) {
				found = append(found, "spells a flag in "+node.Value)
			}
		case *ast.CallExpr:
			if name := types.ExprString(node.Fun); strings.HasPrefix(name, "fmt.") || name == "errors.New" {
				if slices.ContainsFunc(node.Args, holdsSetting) {
					found = append(found, "leaves a setting in braces in "+name)
				}
			}
		case *ast.Comment:
			if !remote && linksMPI.MatchString(node.Text) {
				found = append(found, "links MPI")
			}
		}
		return true
	})
	return found
}

// holdsSetting reports whether a literal, or a sum of literals, refers to a setting.
func holdsSetting(e ast.Expr) bool {
	if sum, ok := e.(*ast.BinaryExpr); ok {
		return holdsSetting(sum.X) || holdsSetting(sum.Y)
	}
	literal, ok := e.(*ast.BasicLit)
	return ok && namesSetting.MatchString(literal.Value)
}

// wordsSettings reports whether a declaration calls setting.Sprintf or setting.Errorf outside any function.
func wordsSettings(decl ast.Decl) (words bool) {
	ast.Inspect(decl, func(node ast.Node) bool {
		if call, ok := node.(*ast.CallExpr); ok {
			words = words || slices.Contains([]string{"setting.Sprintf", "setting.Errorf"}, types.ExprString(call.Fun))
		}
		_, later := node.(*ast.FuncLit)
		return !later
	})
	return words
}

// audit reads every Go file but the tests, whatever its build tags. It thus covers both
// backends, MPI and all platforms at once.
func audit(t *testing.T, tree fs.FS) (found []string, files int) {
	require.NoError(t, fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && outsideModule(tree, name):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		require.NoError(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments|parser.SkipObjectResolution)
		require.NoError(t, err)
		files++
		for _, breach := range breaches(path.Dir(name), file) {
			found = append(found, name+" "+breach)
		}
		return nil
	}))
	return found, files
}

// outsideModule reports whether a folder is hidden, holds data or build products, or is a module of its own.
func outsideModule(tree fs.FS, folder string) bool {
	_, err := fs.Stat(tree, path.Join(folder, "go.mod"))
	base := path.Base(folder)
	return folder != "." && (err == nil || base[0] == '.' || base == "testdata" || folder == "bin" || folder == "build")
}

func TestCodeKeepsToItsLayers(t *testing.T) {
	found, files := audit(t, os.DirFS(".."))
	require.Greater(t, files, len(layers))
	assert.Empty(t, strings.Join(found, "\n"), "docs/architecture.md explains the layers")
}

func TestAuditFindsBreaches(t *testing.T) {
	ours := func(pkg string) string { return `import "` + module + pkg + `"` }
	for _, c := range []struct{ folder, code, want string }{
		{"internal/input/datafile", ours("sparse"), "imports sparse"},
		{"internal/prepare", ours("internal/model/estimate"), "imports internal/model/estimate"},
		{"internal/prepare/audit", ours("internal/prepare"), "imports internal/prepare"},
		{"internal/transfer", ours("internal/solver/admm"), "imports internal/solver/admm"},
		{"sparse", ours("study"), "imports study"},
		{"internal/model", ours("internal/cluster"), "imports internal/cluster"},
		{"cmd/kindred", ours("internal/dev/testkit"), "imports internal/dev/testkit"},
		{"internal/problem", `import "flag"`, "imports flag"},
		{"internal/problem", `const hint = "try --tau"`, `spells a flag in "try --tau"`},
		{"study", `const hint = "try --missing drop"`, `spells a flag in "try --missing drop"`},
		{"study", `var err = errors.New("try " + "{missing drop}")`, "leaves a setting in braces in errors.New"},
		{"study", `var err = setting.Errorf("try {missing}")`, "words a setting before the front end is known"},
		{"internal/solver/admm", `import "encoding/gob"`, "imports encoding/gob"},
		{"internal/sys/ranks", "// #include <mpi.h>\nimport \"C\"", "links MPI"},
		{"internal/models", "", "is in no layer"},
	} {
		name := c.folder + "/file.go"
		found, _ := audit(t, fstest.MapFS{name: {Data: []byte("//go:build mpi && purego\n\npackage p\n\n" + c.code)}})
		assert.Equal(t, []string{name + " " + c.want}, found)
	}
}
