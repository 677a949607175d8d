package prepare

import (
	"cmp"
	"fmt"

	"github.com/kindred/kindred/internal/input/datafile"
)

// baseOf returns the base of a LIBSVM file: the one that it states, or else the flag's, or else the usual one.
func (w *Notes) baseOf(file *datafile.File, flag, usual datafile.Base) datafile.Base {
	if file.Base != "" && flag != "" && file.Base != flag {
		w.warn("%s: its comment says that its indices start at %s, so --index-base %s is not applied to it", file.Path, file.Base, flag)
	}
	return cmp.Or(file.Base, flag, usual)
}

// settleBases gives each LIBSVM file its base, and records the one for new files.
func (s *Datasets) settleBases(files []*datafile.File, selections []Selection) error {
	var fromZero, unsaid *datafile.File
	for k, file := range files {
		if !file.LIBSVM {
			continue
		}
		selections[k].Columns.Base = s.baseOf(file, s.spec.Base, datafile.OneBased)
		if s.Preprocessing.IndexBase == nil {
			first := cmp.Or(s.spec.Base, selections[k].Columns.Base).First()
			s.Preprocessing.IndexBase = &first
		}
		switch file.Base {
		case datafile.ZeroBased:
			fromZero = cmp.Or(fromZero, file)
		case "":
			unsaid = cmp.Or(unsaid, file)
		case datafile.OneBased:
		}
	}
	if fromZero != nil && unsaid != nil && s.spec.Base == "" {
		return fmt.Errorf("%s says that its indices start at 0, but %s does not say where its own start; give that with --index-base 0 or 1",
			fromZero.Path, unsaid.Path)
	}
	return nil
}

// baseFor returns the base of a LIBSVM file of new rows.
func (r Preprocessing) baseFor(file *datafile.File, flag datafile.Base, w *Notes) datafile.Base {
	usual := datafile.OneBased
	if r.IndexBase != nil && *r.IndexBase == 0 {
		usual = datafile.ZeroBased
	}
	return w.baseOf(file, flag, usual)
}

// warnUnrecordedBase warns of zero-based rows without an index 0, if the model records no base.
// Its fit would have read such a file as one-based, so its features may be shifted by one.
func (r Preprocessing) warnUnrecordedBase(table *datafile.Table, w *Notes) {
	if r.IndexBase != nil || r.Named {
		return
	}
	for i := range table.Rows() {
		if row := table.Row(i); len(row.Values) > 0 && row.Feature(0) == 0 {
			return
		}
	}
	w.warn("%s says that its indices start at 0, and the model records no base: if it was fitted on such files, fit it again; "+
		"otherwise confirm with --index-base 0", table.Path)
}
