// Package release tells which version of kindred this is.
package release

import (
	"runtime/debug"
	"strings"
)

// archived is filled in by git archive: the commit as described by a release's tag, if there is one, and its hash.
const archived = "$Format:%(describe:tags,match=v*) %h$"

// Version prefers git archive's version to the build's, which in an unpacked archive is "(devel)".
func Version() string {
	for name := range strings.FieldsSeq(archived) {
		if !strings.Contains(name, "%") { // Git before 2.35 fills in only the hash
			return name
		}
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		return build.Main.Version
	}
	return "(unknown)"
}
