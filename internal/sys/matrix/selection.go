package matrix

// Selection is some columns of a matrix. Until List is called, sparse ones are looked up when they
// are read, since a list of them can be larger than their entries.
type Selection struct {
	index  []int32
	sparse *sparse
	listed []Vector
}

// Select returns the given columns of x.
func Select(x Matrix, index []int32) Selection {
	if m, ok := x.(*sparse); ok {
		return Selection{index: index, sparse: m}
	}
	return Selection{index: index, listed: x.Columns(make([]Vector, 0, len(index)), index)}
}

// IsSparse reports whether the columns are.
func (s *Selection) IsSparse() bool { return s.sparse != nil }

// List finds all the columns at once, for a caller that will read each many times.
func (s *Selection) List() {
	if s.listed == nil {
		s.listed = s.sparse.Columns(make([]Vector, 0, len(s.index)), s.index)
	}
}

// At returns the i-th column. It is shared: do not change it.
func (s *Selection) At(i int) Vector {
	if s.listed != nil {
		return s.listed[i]
	}
	return s.lookUp(i)
}

func (s *Selection) lookUp(i int) Vector { return s.sparse.column(int(s.index[i])) }

// Stored returns the number of entries in all the columns.
func (s *Selection) Stored() (entries int) {
	for i := range s.index {
		entries += s.At(i).Len()
	}
	return entries
}

// Products returns each column's product with r.
func (s *Selection) Products(r []float64) []float64 {
	products := make([]float64, len(s.index))
	if m := s.sparse; m != nil && !AreFew(len(s.index), m.Stored()+len(m.start)) {
		_, cols := m.Dims()
		all := borrow(cols)
		defer panels.Put(all)
		m.TransMulVec((*all)[:cols], r)
		for at, j := range s.index {
			products[at] = (*all)[j]
		}
		return products
	}
	for at := range products {
		products[at] = s.At(at).Dot(r)
	}
	return products
}

// AreFew reports whether finding that many columns takes less time than a pass over the stored entries.
func AreFew(columns, stored int) bool {
	const lookUp = 50 // entries that take as long as finding a column
	return lookUp*columns < stored
}
