package view

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

// FamilyText writes the inputs of a family, as in "A = k+1, B = k".
func FamilyText(p *protocol.Protocol, family lower.Family) string {
	var counts []string
	for i, in := range p.Inputs {
		if family.Base[i] == 0 && family.Step[i] == 0 {
			continue
		}

		name := p.Quote(in.Symbol)
		if first, _ := utf8.DecodeRuneInString(name); !unicode.IsLetter(first) {
			name = "#" + name // "1 = 5" would read as nonsense
		}
		counts = append(counts, name+" = "+linearText(family.Step[i], family.Base[i]))
	}
	return strings.Join(atMost(16, counts), ", ")
}

// linearText writes step·k + base.
func linearText(step, base int64) string {
	text := fmt.Sprint(step, "k")
	switch step {
	case 0:
		return fmt.Sprint(base)
	case 1:
		text = "k"
	}

	if base > 0 {
		text += fmt.Sprint("+", base)
	}
	return text
}

// SlowInputs is a phrase that names the inputs of a lower bound.
func SlowInputs(p *protocol.Protocol, proof *lower.Proof) doc.Text {
	text := doc.Code(FamilyText(p, proof.Family))
	switch proof.Argument.(type) {
	case *lower.Needles:
		if needles := needlesText(p, proof.Family); needles != nil {
			text = needles
		}
	case *lower.Messenger:
		other := doc.Code(FamilyText(p, proof.Families()[1]))
		text = doc.T("%v or %v (for each k, at least one of the two)", text, other)
	}

	if p.HasLeaders() {
		return doc.T("%v, beside the leaders", text)
	}
	return text
}

// needlesText is nil unless the family is a few agents in a crowd of any size.
func needlesText(p *protocol.Protocol, family lower.Family) doc.Text {
	crowd := protocol.Config(family.Step)
	needles := protocol.Config(family.Base).Occupied()
	if crowd.Size() != 1 || len(needles) == 0 || len(needles) > 4 {
		return nil
	}

	symbol := func(i int) doc.Text { return doc.Code(p.Quote(p.Inputs[i].Symbol)) }
	var counts []doc.Text
	for _, i := range needles {
		if crowd[i] == 0 {
			counts = append(counts, doc.T("%v in %v", grouped(family.Base[i]), symbol(i)))
		}
	}
	if counts == nil {
		return nil
	}
	return doc.T("exactly %v, and all others in %v",
		doc.Join(counts, ", "), symbol(crowd.Occupied()[0]))
}

// LowerMeaning says exactly what Ω claims, or Θ if the upper bound meets it.
func LowerMeaning(proof *lower.Proof, meetsUpper bool) doc.Text {
	const until = "to reach silence or a stable consensus"
	if _, isEndless := proof.Argument.(*lower.Endless); isEndless {
		return doc.T("Each slow input that is large enough has a positive chance never %v. "+
			"Other inputs may always finish.", until)
	}

	inputs := "each slow input that is large enough"
	if len(proof.Families()) > 1 {
		inputs = "for each large k, at least one of the two slow inputs"
	}
	atLeast := proof.Class.Interactions(complexity.AtLeast)
	if proof.Class.HasCurve() {
		atLeast = "at least a constant times " + proof.Class.Formula()
	}

	if meetsUpper {
		return doc.T("Θ means that every input takes %v expected interactions %v, and that %v "+
			"takes %v. Other inputs may be faster.", proof.Class.O(), until, inputs, atLeast)
	}
	return doc.T("Ω means that %v takes %v expected interactions %v. Other inputs may be faster.",
		inputs, atLeast, until)
}
