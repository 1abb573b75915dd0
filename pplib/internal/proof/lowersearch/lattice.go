package lowersearch

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/integer"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/lower"
)

// invariants returns the sums that all of the protocol's rules keep, exactly or as remainders.
func (s *search) invariants() []lower.Congruence {
	if s.kept == nil {
		all := slices.Collect(bitset.Full(len(s.p.States)).All())
		noStep := make(protocol.Config, len(all))

		// They only suggest steps, so they must not use up the search's budget.
		kept := keptSums(lower.NewBudget(s.ctx, maxWork/10), s.p.Transitions, noStep, all)
		s.kept = append([]lower.Congruence{}, kept...) // not nil, so that it is computed once
	}
	return s.kept
}

// keptSums returns weights on some of the states that the transitions and the step keep, each up
// to its modulus, or exactly if that is 0. Together they imply all others. It returns nil if the
// numbers grow too large, or the budget runs out.
func keptSums(
	budget *lower.Budget, live []protocol.Transition, step protocol.Config, states []protocol.State,
) []lower.Congruence {
	const mostEntries = 1 << 23
	entries := (len(live) + 1 + len(states)) * len(states)
	if entries > mostEntries || !budget.Spend(4*entries) {
		return nil
	}

	m := newMatrix(len(live)+1, len(states))
	for column, q := range states {
		m.columns[column][0] = step[q]
		for row, t := range live {
			m.columns[column][row+1] = int64(t.Change(q))
		}
	}
	moduli := m.diagonalize(budget)

	var sums []lower.Congruence
	for column, modulus := range moduli {
		if modulus == 1 {
			continue
		}
		weights := make(lower.Weights, len(step))
		for i, q := range states {
			weights[q] = m.columns[column][m.rows+i]
			if modulus != 0 {
				weights[q] = (weights[q]%modulus + modulus) % modulus
			}
		}
		sums = append(sums, lower.Congruence{Weights: weights, Modulus: modulus})
	}
	return sums
}

// matrix is a matrix of integers by column. Below its rows lies an identity matrix, which records
// what each column has become a combination of.
type matrix struct {
	rows     int
	columns  [][]int64
	tooLarge bool
}

func newMatrix(rows, columns int) *matrix {
	m := &matrix{rows: rows, columns: make([][]int64, columns)}
	for j := range columns {
		m.columns[j] = make([]int64, rows+columns)
		m.columns[j][rows+j] = 1
	}
	return m
}

// diagonalize leaves at most one entry in each row and column, by steps that integers can undo,
// as for Smith's normal form. It returns the size of each column's entry.
func (m *matrix) diagonalize(budget *lower.Budget) []int64 {
	moduli := make([]int64, len(m.columns))
	for j := range m.columns {
		for {
			row, column := m.smallest(j)
			if row < 0 {
				return moduli
			}
			m.columns[j], m.columns[column] = m.columns[column], m.columns[j]

			isAlone := m.clearRow(budget, row, j) && m.clearColumn(row, j)
			if m.tooLarge || !budget.Spend(m.rows) {
				return nil
			}
			if isAlone {
				moduli[j] = integer.Abs(m.columns[j][row])
				break
			}
		}
	}
	return moduli
}

// smallest finds the least entry that is not 0 in the columns from first on. Without one, its row
// is -1.
func (m *matrix) smallest(first int) (row, column int) {
	row, least := -1, int64(0)
	for j := first; j < len(m.columns) && least != 1; j++ {
		for i, entry := range m.columns[j][:m.rows] {
			if entry != 0 && (row < 0 || integer.Abs(entry) < least) {
				row, column, least = i, j, integer.Abs(entry)
			}
		}
	}
	return row, column
}

// clearRow reduces the later columns by column j, and reports whether that empties the row.
func (m *matrix) clearRow(budget *lower.Budget, row, j int) bool {
	const largest = 1 << 30
	pivot, isEmpty := m.columns[j], true
	for _, column := range m.columns[j+1:] {
		factor := column[row] / pivot[row]
		if factor != 0 && budget.Spend(len(column)) {
			for i := range column {
				column[i] -= factor * pivot[i]
				m.tooLarge = m.tooLarge || integer.Abs(column[i]) > largest
			}
		}
		isEmpty = isEmpty && column[row] == 0
	}
	return isEmpty
}

// clearColumn reduces the other rows by one that has no other entry, and reports whether that
// empties the column.
func (m *matrix) clearColumn(row, j int) bool {
	column, isEmpty := m.columns[j], true
	for i := range m.rows {
		if i != row && column[i] != 0 {
			column[i] %= column[row]
			isEmpty = isEmpty && column[i] == 0
		}
	}
	return isEmpty
}
