package doc

import (
	"cmp"
	"context"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"regexp"
	"slices"
	"strings"
	"sync"
)

//go:embed assets
var assets embed.FS

var functions = template.FuncMap{"inert": inert, "typeset": typesetSpan}

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(functions).ParseFS(assets, "assets/*.html"))
})

// mathDelimiters get elements of their own, because MathJax matches none across elements.
var mathDelimiters = strings.NewReplacer("$", "<span>$</span>", `\`, `<span>\</span>`)

// inert writes text with its exponents raised.
func inert(text string) template.HTML { return typesetSpan(Span{Text: text}) }

// typesetSpan needs no MathJax, so formulas look the same in every viewer.
func typesetSpan(span Span) template.HTML {
	var b strings.Builder
	for _, piece := range span.pieces() {
		for _, run := range piece.Runs {
			text := mathDelimiters.Replace(template.HTMLEscapeString(run.Text))
			text = phrase.ReplaceAllString(text, `<span style="white-space:nowrap">$0</span>`)
			if run.Italic {
				text = "<i>" + text + "</i>"
			}
			for _, shift := range slices.Backward([]byte(run.Shifts)) {
				tag := map[byte]string{'^': "sup", '_': "sub"}[shift]
				text = "<" + tag + ">" + text + "</" + tag + ">"
			}
			b.WriteString(text)
		}
	}
	return template.HTML(b.String())
}

// rendering collects the first error and the scripts that the blocks need.
type rendering struct {
	*gallery
	err              error
	explores, replay bool
}

func (r *rendering) execute(name string, data any) template.HTML {
	var b strings.Builder
	err := templates().ExecuteTemplate(&b, name, data)
	r.err = cmp.Or(r.err, err)
	return template.HTML(b.String())
}

func (r *rendering) blocks(blocks []Block) template.HTML {
	var b strings.Builder
	for _, block := range blocks {
		b.WriteString(string(r.block(block)))
	}
	return template.HTML(b.String())
}

func (r *rendering) block(block Block) template.HTML {
	switch b := block.(type) {
	case Fold:
		return r.execute("fold", r.fold(b))
	case Beside:
		return r.beside(b)
	case Figure:
		return r.figure(b)
	case Replay:
		data, err := json.Marshal(b.Data)
		r.err, r.replay = cmp.Or(r.err, err), true
		return r.execute("replay", map[string]any{
			"Data": string(data), "Still": r.figure(b.Still), "Stages": r.blocks(b.Stages),
		})
	}
	return r.execute(block.kind(), block)
}

func (r *rendering) fold(f Fold) map[string]any {
	return map[string]any{"Key": f.Key, "Summary": f.Summary, "Body": r.blocks(f.Blocks)}
}

const (
	// pixelsPerPoint makes a picture's labels as large as a notebook's text.
	pixelsPerPoint = 1.15
	// leastPixelsPerPoint keeps them legible where a picture shrinks to fit.
	leastPixelsPerPoint = 0.9
	// fitWidth is the widest picture, in points, that is shrunk to fit a notebook. Others scroll.
	fitWidth = 1050
)

// beside leaves it to the browser to put the details under the graph if both do not fit.
func (r *rendering) beside(b Beside) template.HTML {
	const leastForText = 320 // pixels
	graph, details := r.width(b.Graph), 0.0
	for _, block := range b.Details.Blocks {
		if figure, ok := block.(Figure); ok {
			details = max(details, r.width(figure))
		}
	}

	return r.execute("beside", map[string]any{
		"Graph": r.figure(b.Graph), "Details": r.fold(b.Details),
		"GraphLeast":   int(graph * leastPixelsPerPoint),
		"GraphMost":    int(graph * pixelsPerPoint),
		"DetailsLeast": max(int(details*leastPixelsPerPoint), leastForText),
	})
}

// width gives a whole row to the text that stands in for a missing picture.
func (r *rendering) width(f Figure) float64 {
	scene, err := r.scene(f.Picture)
	if err != nil {
		return fitWidth
	}
	return scene.Width
}

func (r *rendering) figure(f Figure) template.HTML {
	scene, err := r.scene(f.Picture)
	if err != nil {
		return r.blocks(withoutPicture(f, err))
	}
	r.explores = r.explores || f.Zoomable

	// Only an <img> survives in an untrusted notebook.
	source := base64.StdEncoding.EncodeToString([]byte(scene.ThemedSVG()))
	wide, scale := scene.Width > fitWidth, pixelsPerPoint
	if wide {
		scale = leastPixelsPerPoint
	}
	return r.execute("figure", map[string]any{
		"Source": template.HTMLAttr(`src="data:image/svg+xml;base64,` + source + `"`),
		"Alt":    f.Alt, "Caption": f.Caption, "Zoomable": f.Zoomable,
		"Wide": wide, "Width": int(scene.Width * scale),
	})
}

var comment = regexp.MustCompile(`^(//|/\*\*|\*)`)

// script returns an asset without its comments and indentation, since every output carries it.
func script(name string) string {
	source, _ := assets.ReadFile("assets/" + name)
	var b strings.Builder
	for line := range strings.Lines(string(source)) {
		line = strings.TrimLeft(line, " \n")
		if !comment.MatchString(line) {
			b.WriteString(line)
		}
	}
	return b.String()
}

// html writes blocks as a notebook output. It is complete without its style sheet and scripts,
// which an untrusted notebook drops.
func html(pictures *gallery, blocks []Block) (string, error) {
	r := &rendering{gallery: pictures}
	body, scripts := r.blocks(blocks), ""
	if r.explores {
		scripts = script("explore.js")
	}
	if r.replay {
		scripts += script("replay.js")
	}
	card := r.execute("card", map[string]any{
		"Body": body, "Style": template.CSS(script("card.css")), "Scripts": template.JS(scripts),
	})
	if r.ctx.Err() != nil {
		return "", r.ctx.Err()
	}
	return string(card), r.err
}

// Page writes blocks as a self-contained web page.
func Page(ctx context.Context, title string, blocks []Block) (string, error) {
	card, err := html(newGallery(ctx), blocks)
	r := &rendering{err: err}
	page := r.execute("page", map[string]any{"Title": title, "Card": template.HTML(card)})
	return string(page), r.err
}
