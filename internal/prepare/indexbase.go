package prepare

import (
	"cmp"

	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// baseOf returns the base of a LIBSVM file: the one that it states, or else the flag's, or else the usual one.
func (w *Notes) baseOf(file *tabular.Header, flag, usual tabular.Base) tabular.Base {
	if file.Base != "" && flag != "" && file.Base != flag {
		w.warn("%s: its comment says that its indices start at %s, so {index-base %s} is not applied to it", file.Path, file.Base, flag)
	}
	return cmp.Or(file.Base, flag, usual)
}

// settleBases gives each LIBSVM file its base, and records the one for new files.
func (a *agreement) settleBases(files []*Summary) error {
	stating := map[tabular.Base]string{} // the path of the first file that states each
	for k, file := range files {
		if !file.Header.LIBSVM {
			continue
		}
		base := a.baseOf(&file.Header, a.spec.IndexBase, tabular.OneBased)
		a.selections[k].Columns.Base, stating[file.Header.Base] = base, cmp.Or(stating[file.Header.Base], file.Path)
		a.Preprocessing.IndexBase = cmp.Or(a.Preprocessing.IndexBase, new(cmp.Or(a.spec.IndexBase, base).First()))
	}
	if fromZero, unsaid := stating[tabular.ZeroBased], stating[""]; fromZero != "" && unsaid != "" && a.spec.IndexBase == "" {
		return setting.Errorf("%s says that its indices start at 0, but %s does not say where its own start; give that with {index-base 0 or 1}", fromZero, unsaid)
	}
	return nil
}

// usualBase returns that of the fit's LIBSVM files.
func (r Preprocessing) usualBase() tabular.Base {
	if r.IndexBase != nil && *r.IndexBase == 0 {
		return tabular.ZeroBased
	}
	return tabular.OneBased
}

// warnUnrecordedBase warns of zero-based rows without an index 0, if the model records no base.
// Its fit would have read such a file as one-based, so its features may be shifted by one.
func (n *newRows) warnUnrecordedBase(p *part) {
	hasFirst := func(i int) bool { return len(p.Row(i).Values) > 0 && p.Row(i).Feature(0) == 0 }
	if r := n.Preprocessing; r.IndexBase == nil && !r.Named && p.rowsWhere(hasFirst) == nil {
		n.warn("%s says that its indices start at 0, and the model records no base: if it was fitted on such files, fit it again; "+
			"otherwise confirm with {index-base 0}", p.Path)
	}
}
