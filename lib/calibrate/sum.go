package calibrate

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// paces multiply the usual mean reversions of each part of a sum, which keeps like
// parts apart. Whole swaption cubes call for a slow part and a fast one.
var paces = [...]float64{1, 5, 2.2, 0.45}

const maxParts = len(paces)

// sumOf is the family of [affine.Sum] with one model of each part. The first
// part's parameters have names such as "a.kappa1", and the second's "b.kappa1".
func sumOf(parts []*family) *family {
	if len(parts) == 1 {
		return parts[0]
	}
	sum := &family{
		parts:      parts,
		parameters: func(s scales) []parameter { return sumParameters(parts, s) },
		build: func(v values) affine.Model {
			var models affine.Sum
			for i, part := range parts {
				models = append(models, part.build(v.ofPart(i)))
			}
			return models
		},
		read: func(c affine.Coefficients, state []float64) values {
			v, first := values{}, 0
			for i, part := range parts {
				end := first + len(part.pattern().psi)
				maps.Copy(v, part.read(block(c, first, end), state[first:end]).asPart(i))
				first = end
			}
			return v
		},
		name: sumName(parts),
	}
	for i := len(parts) - 1; i >= 0; i-- {
		sum.contains = append(sum.contains, withoutPart(parts, i))
	}
	return sum
}

func sumName(parts []*family) string {
	var names []string
	for _, part := range parts {
		names = append(names, part.name)
	}
	return strings.Join(names, "+")
}

// sumParameters gives each part an equal share of the rate and of its variance.
func sumParameters(parts []*family, s scales) (all []parameter) {
	n := float64(len(parts))
	for i, part := range parts {
		for _, p := range part.parameters(scales{s.shortRate / n, s.longRate / n, s.vol / math.Sqrt(n)}) {
			if p.name = partPrefix(i) + p.name; p.signOf != "" {
				p.signOf = partPrefix(i) + p.signOf
			}
			if p.withSteps = 0; p.role == speedRole { // a sum has a fast part already
				p.usual *= paces[i]
			}
			all = append(all, p)
		}
	}
	return all
}

// withoutPart embeds the sum of the other parts.
func withoutPart(parts []*family, absent int) embedding {
	off := values{}
	for _, p := range parts[absent].parameters(scales{}) {
		off[p.name] = p.idle()
	}
	others := slices.Delete(slices.Clone(parts), absent, absent+1)
	translate := func(v values) values {
		if len(others) == 1 {
			return v.asPart(1 - absent)
		}
		larger := values{}
		for i := range others {
			place := i
			if i >= absent {
				place++
			}
			maps.Copy(larger, v.ofPart(i).asPart(place))
		}
		return larger
	}
	return embedding{sumName(others), translate, off.asPart(absent)}
}

func partPrefix(i int) string { return string(rune('a'+i)) + "." }

// ofPart returns one part's parameters, under their names in its own family.
func (v values) ofPart(i int) values {
	part, prefix := values{}, partPrefix(i)
	for name, value := range v {
		if own, found := strings.CutPrefix(name, prefix); found {
			part[own] = value
		}
	}
	return part
}

// asPart is the inverse of ofPart. The scale belongs to the whole sum.
func (v values) asPart(i int) values {
	named := values{}
	for name, value := range v {
		if name != scaleName {
			named[partPrefix(i)+name] = value
		}
	}
	return named
}

// block returns the coefficients of the factors from first to before end.
func block(c affine.Coefficients, first, end int) affine.Coefficients {
	square := func(whole [][]float64) [][]float64 {
		part := numeric.Matrix(end-first, end-first)
		for i := range part {
			copy(part[i], whole[first+i][first:])
		}
		return part
	}
	part := affine.Coefficients{B: c.B[first:end], Beta: square(c.Beta), Ell: square(c.Ell)}
	for _, lambda := range c.Lambda[first:end] {
		part.Lambda = append(part.Lambda, square(lambda))
	}
	return part
}
