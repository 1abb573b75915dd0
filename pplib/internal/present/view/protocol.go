package view

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/catalog"
	"ppnb/pplib/internal/model/format"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/stagegraph"
)

// Protocol shows a protocol's text and its diagram.
func Protocol(p *protocol.Protocol) []doc.Block {
	summary := doc.T("%v and %v", counted(len(p.States), "state"), counted(len(p.Rules), "rule"))
	if p.Predicate != nil || p.Goal != nil {
		summary = doc.T("%v, meant to %v%v", summary, claims(p, "compute %v", "reach %v"), assuming(p))
	}
	heading := verdict(p, doc.Neutral, doc.T("%v.", summary))
	blocks := slices.Concat(heading, warnings(p), ruleListings(p), rateFactor(p))

	all := transitionsWhere(p, func(protocol.Transition) bool { return true })
	diagram := transformationFigure(p,
		stagegraph.NewTransformation(p, bitset.Full(len(p.States)), all))
	diagram.Fallback = nil
	if p.HasOutputs() {
		diagram.Caption += " Blue states output true."
	}
	return append(blocks, diagram)
}

// ruleListings shows the rules as they were written, and folds any expansion of them.
func ruleListings(p *protocol.Protocol) []doc.Block {
	const shownRules, foldedRules, writtenBytes = 20, 2000, 100_000
	shown := *p
	shown.Rules = p.Rules[:min(len(p.Rules), foldedRules)]
	text := format.Print(&shown)
	if len(shown.Rules) < len(p.Rules) {
		text += fmt.Sprintf("# and %s; export to a .pp file for all\n",
			counted(len(p.Rules)-foldedRules, "more rule"))
	}
	listing := []doc.Block{doc.Listing(text)}

	switch {
	case p.Written != nil && len(p.Written.Text) <= writtenBytes:
		expansion := doc.Fold{
			Summary: doc.T("The expansion: %v", counted(len(p.Rules), "rule")), Blocks: listing,
		}
		return []doc.Block{doc.Listing(strings.Trim(p.Written.Text, "\n") + "\n"), expansion}
	case len(p.Rules) > shownRules:
		return []doc.Block{doc.Fold{Summary: doc.T("The rules"), Blocks: listing}}
	}
	return listing
}

// Catalog lists the built-in protocols.
func Catalog() []doc.Block {
	table := doc.Table{Header: []string{"name", "computes", "source"}}
	for _, e := range catalog.Entries() {
		call := strings.TrimSuffix(e.Name+"("+e.Parameters+")", "()")
		table.Add(doc.Code(call), e.Computes, e.Source)
	}
	return []doc.Block{table}
}

func warnings(p *protocol.Protocol) (blocks []doc.Block) {
	for _, warning := range p.Warnings {
		blocks = append(blocks, doc.P("%v %v", doc.Strong("Warning."), warning))
	}
	return blocks
}

// rateFactor says how a reaction network became a protocol. It is empty for any other.
func rateFactor(p *protocol.Protocol) []doc.Block {
	if p.RateFactor == nil {
		return nil
	}

	step := new(big.Rat).Add(p.RateFactor, p.RateFactor)
	return []doc.Block{doc.P("%v Each rate times the factor %v is a probability. Under mass "+
		"action in a volume of n − 1, that makes an interaction last %v / n units of time.",
		doc.Strong("Reaction network."), doc.Strong(shortFraction(p.RateFactor)), shortFraction(step))}
}
