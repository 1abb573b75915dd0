package typeset

import "strings"

// The commands that stand for one character, each after its character. Of two names for one
// character, the first is the one that is written.
const (
	ordinaryNames = `α alpha β beta γ gamma δ delta ε varepsilon ε epsilon ζ zeta η eta θ theta
		ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho ς varsigma σ sigma τ tau υ upsilon
		φ varphi φ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma
		Φ Phi Ψ Psi Ω Omega □ Box □ square ◇ Diamond ◇ lozenge ¬ neg ¬ lnot ⊥ bot ⊤ top ∞ infty
		… ldots … dots ⋯ cdots ∅ emptyset ∀ forall ∃ exists ∂ partial ℓ ell ∑ sum ∏ prod ∫ int
		⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil ⟨ langle ⟩ rangle ′ prime √ surd \ backslash
		{ { } } # # % % ‖ |`
	infixNames = `∧ wedge ∧ land ∨ vee ∨ lor → to → rightarrow ← leftarrow ↦ mapsto ⇒ Rightarrow
		⇒ implies ⇔ Leftrightarrow ⇔ iff ↔ leftrightarrow · cdot × times ± pm ≤ le ≤ leq ≥ ge
		≥ geq ≠ ne ≠ neq ≈ approx ∼ sim ≡ equiv ≪ ll ≫ gg ∈ in ∉ notin ⊂ subset ⊆ subseteq
		∪ cup ∩ cap ∖ setminus ∣ mid ∘ circ ⊕ oplus ⊨ models ∝ propto`
)

type symbol struct {
	character rune
	infix     bool // it has a space on either side
}

var symbolsByName, texBySymbol = func() (map[string]symbol, map[rune]string) {
	byName := map[string]symbol{}
	tex := map[rune]string{'−': "-", '<': "<", '>': ">", '|': "|", 'ο': "o", 'ᵢ': "{}_i"}
	for _, names := range []string{ordinaryNames, infixNames} {
		fields := strings.Fields(names)
		for i := 0; i < len(fields); i += 2 {
			character, name := []rune(fields[i])[0], fields[i+1]
			byName[name] = symbol{character, names == infixNames}
			if tex[character] == "" {
				tex[character] = `\` + name
			}
		}
	}
	for i, character := range []rune(raised) {
		tex[character] = "{}^{" + "0123456789-"[i:i+1] + "}"
	}
	for i, character := range []rune("₀₁₂₃₄₅₆₇₈₉") {
		tex[character] = "{}_" + "0123456789"[i:i+1]
	}
	for letter, character := range doubleStruck {
		tex[[]rune(character)[0]] = `\mathbb{` + letter + "}"
	}
	return byName, tex
}()

var doubleStruck = map[string]string{"N": "ℕ", "Z": "ℤ", "Q": "ℚ", "R": "ℝ", "P": "ℙ"}

// The other commands that a formula may hold.
var (
	functions = strings.Fields("log ln lg exp min max lim sup inf gcd Pr bmod")
	spaces    = []string{",", ";", ":", " ", "quad", "qquad"}
	sizes     = strings.Fields("left right big Big bigl bigr Bigl Bigr !") // these are dropped
	alphabets = strings.Fields("mathrm mathit mathbf mathsf mathcal mathbb operatorname")
	accents   = map[string]string{"hat": "\u0302", "tilde": "\u0303", "bar": "\u0304"}
)
