package pplib

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"

	"ppnb/pplib/internal/present/doc"
)

// Table collects rows of any values for [Show] and [Export].
type Table struct {
	Schema  int      `json:"schema"`
	Columns []string `json:"columns"`
	Rows    [][]any  `json:"rows"`
}

// NewTable starts a table with the given column names.
func NewTable(columns ...string) *Table { return &Table{schemaVersion, columns, [][]any{}} }

// Add appends a row.
func (t *Table) Add(cells ...any) *Table {
	t.Rows = append(t.Rows, cells)
	return t
}

// String returns the table as aligned text.
func (t *Table) String() string { return Text(t) }

func (t *Table) table() *Table { return t }

func (t *Table) blocks() []doc.Block {
	const shownRows = 1000
	table := doc.Table{Header: t.Columns}
	for _, row := range t.Rows[:min(len(t.Rows), shownRows)] {
		cells := make([]any, len(row))
		for i, cell := range row {
			switch cell.(type) {
			case float64, Number:
				cells[i] = fmt.Sprintf("%.7g", cell)
			default:
				cells[i] = cell
			}
		}
		table.Add(cells...)
	}

	if len(t.Rows) > shownRows {
		cut := doc.Small("The first %v of %v rows; Export writes them all.", shownRows, len(t.Rows))
		return []doc.Block{table, cut}
	}
	return []doc.Block{table}
}

func (t *Table) csv() ([]byte, error) {
	records := [][]string{{}}
	for _, column := range t.Columns {
		records[0] = append(records[0], spreadsheetText(column))
	}
	for _, row := range t.Rows {
		var record []string
		for _, cell := range row {
			record = append(record, spreadsheetText(fmt.Sprint(cell)))
		}
		records = append(records, record)
	}

	var b bytes.Buffer
	err := csv.NewWriter(&b).WriteAll(records)
	return b.Bytes(), err
}

// spreadsheetText keeps a spreadsheet from running a name as a formula.
func spreadsheetText(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}
