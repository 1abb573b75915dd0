package pplib

import (
	"cmp"
	"context"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/format"
	"ppnb/pplib/internal/present/doc"
)

var (
	exportFormats = []string{"svg", "dot", "tex", "html", "json", "prism", "pp", "peregrine", "csv"}
	formatAliases = map[string]string{"gv": "dot", "tikz": "tex", "htm": "html", "pm": "prism"}
)

// Exported describes a file that was written.
type Exported struct {
	result
	Path   string `json:"path"`
	Format string `json:"format"`
	// Remarks say what the format had no place for.
	Remarks []string `json:"remarks,omitempty"`
}

// Export writes a value to a file in the format of its extension, or that of [WithFormat].
// A failure leaves an existing file as it was.
//
// A protocol or an analysis can be written as svg, dot or tex (the stage graph, with its notes),
// html, json, pp, prism or peregrine. Any other result can be written as html, json or svg
// (its first picture); a simulation, a growth result, a comparison and a table also as csv.
func Export(value any, path string, options ...Option) (*Exported, error) {
	return call(options, func(ctx context.Context, s *settings) (*Exported, error) {
		name := strings.ToLower(cmp.Or(s.format, strings.TrimPrefix(filepath.Ext(path), ".")))
		e := &Exported{Path: path, Format: cmp.Or(formatAliases[name], name)}
		if !slices.Contains(exportFormats, e.Format) {
			return nil, fault.Inputf("%s: there is no format %q", path, name).
				WithHint("the formats are %s", strings.Join(exportFormats, ", "))
		}
		if isNil(value) {
			return nil, fault.Inputf("there is nothing to export")
		}

		data, err := e.encode(ctx, s, value)
		err = cmp.Or(err, ctx.Err()) // a call that was given up must not write later
		if err == nil {
			err = textfile.Write(path, data)
		}
		if err != nil {
			return nil, err
		}

		e.result = newResult("", func() []doc.Block {
			ending := strings.Join(append([]string{"."}, e.Remarks...), " ")
			return []doc.Block{doc.P("Wrote %v%v", doc.Code(path), ending)}
		})
		return e, nil
	})
}

func (e *Exported) encode(ctx context.Context, s *settings, value any) ([]byte, error) {
	if r, ok := value.(interface{ isDecoded() bool }); ok && r.isDecoded() && e.Format != "json" {
		return nil, errDecoded
	}

	p, _ := value.(*Protocol)
	a, _ := value.(*Analysis)
	if a != nil {
		p = a.protocol
	}
	if p == nil || e.Format == "csv" {
		return encodeResult(ctx, value, e.Format)
	}

	switch e.Format {
	case "pp":
		return []byte(p.String()), nil
	case "peregrine":
		data, remarks, err := format.Peregrine(p.core)
		e.Remarks = remarks
		return data, err
	case "prism":
		return p.prism(s.start)
	}

	// The other formats show the stage graph.
	if a == nil {
		var err error
		a, err = p.completeAnalysis(ctx, s)
		if err != nil {
			return nil, err
		}
	}
	return a.encode(ctx, e.Format)
}

// encodeResult writes what is neither a protocol nor an analysis.
func encodeResult(ctx context.Context, value any, format string) ([]byte, error) {
	tabular, isTabular := value.(interface{ table() *Table })
	shown, isShown := value.(displayable)
	switch {
	case format == "csv" && isTabular:
		return tabular.table().csv()
	case format == "json":
		return indented(value)
	case format == "html" && isShown:
		return page(ctx, "", shown.blocks())
	case format == "svg" && isShown:
		return firstPicture(ctx, shown.blocks())
	}
	return nil, fault.Inputf("this cannot be written as %s", format).
		WithHint("csv is for simulate, growth and compare; dot, tex, pp, prism and peregrine " +
			"are for protocols")
}

func (p *Protocol) prism(start string) ([]byte, error) {
	if start == "" {
		return format.Prism(p.core, nil), nil
	}
	config, err := format.ParsePrismStart(p.core, start)
	if err != nil {
		return nil, err
	}
	return format.Prism(p.core, config), nil
}

// completeAnalysis has all that the analyze command shows.
func (p *Protocol) completeAnalysis(ctx context.Context, s *settings) (*Analysis, error) {
	a, err := p.analyze(ctx, s)
	if err != nil {
		return nil, err
	}
	sameSettings := func(inner *settings) { *inner = *s }
	return a.Refine(sameSettings, WithContext(ctx))
}

func (a *Analysis) encode(ctx context.Context, format string) ([]byte, error) {
	switch format {
	case "html":
		withoutHeading := a.protocol.blocks()[1:]
		rules := doc.Fold{Summary: doc.Strong("The protocol"), Blocks: withoutHeading}
		return page(ctx, a.Title, append(a.blocks(), rules))
	case "json":
		graph := make([]StageOutline, a.Stages)
		for i := range graph {
			graph[i] = a.outline(i)
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		return indented(struct {
			*Analysis
			Graph    []StageOutline `json:"graph"`
			Protocol *Protocol      `json:"protocol"`
		}{a, graph, a.protocol})
	case "dot":
		return []byte(a.stages.Picture().DOT()), nil
	case "tex":
		text, err := a.stages.Picture().TikZ(ctx)
		return []byte(text), err
	}
	return svg(ctx, a.stages.Picture())
}

func svg(ctx context.Context, picture doc.Picture) ([]byte, error) {
	scene, err := picture.Scene(ctx)
	if err != nil {
		return nil, err
	}
	return []byte(scene.SVG()), nil
}

func firstPicture(ctx context.Context, blocks []doc.Block) ([]byte, error) {
	for _, block := range blocks {
		if figure, ok := block.(doc.Figure); ok {
			return svg(ctx, figure.Picture)
		}
	}
	return nil, fault.Inputf("this result has no picture").WithHint("use html or json")
}

func page(ctx context.Context, title string, blocks []doc.Block) ([]byte, error) {
	html, err := doc.Page(ctx, cmp.Or(title, "ppnb report"), blocks)
	return []byte(html), err
}

func indented(value any) ([]byte, error) {
	data, err := json.MarshalIndent(value, "", "  ")
	return append(data, '\n'), err
}
