package paint

import (
	"reflect"
	"testing"

	"ppnb/pplib/internal/present/draw"
)

func TestEveryPartOfAGraphIsInItsScene(t *testing.T) {
	label := []draw.Line{{Text: `] id="x" \`}}
	scene, err := new(Graphviz).Graph(&draw.Graph{
		Title: "title",
		Nodes: []draw.Node{
			{ID: "a", Lines: label, Fill: draw.TrueFill, Double: true},
			{ID: "b", Lines: label, Fill: draw.FalseFill, Shape: draw.Round},
			{ID: "c", Lines: label, Fill: draw.NoteFill, Shape: draw.Memo, Beside: "a"},
		},
		Edges: []draw.Edge{
			{From: "a", To: "b", Label: []string{"2^n"}, Strong: true},
			{From: "a", To: "c", Dashed: true},
		},
		Clusters: [][]string{{"b"}},
	})
	if err != nil {
		t.Fatal(err)
	}

	type summary struct {
		class, fills string
		texts        int
	}
	var got []summary
	for _, group := range scene.Groups {
		s := summary{class: group.Class, texts: len(group.Texts)}
		for _, path := range group.Paths {
			s.fills += path.Fill + ";"
		}
		got = append(got, s)
	}
	want := []summary{
		{"", "", 1}, {"cluster", "#ffffff;", 0}, {"", "#ffffff;", 0}, // under the edge's label
		{"node", draw.TrueFill + ";;", 1}, {"node", draw.FalseFill + ";", 1},
		{"node", draw.NoteFill + ";;;", 1},
		{"", ";" + draw.Accent + ";", 2}, {"", ";", 0},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}
