package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// shiftedNames are what desks call the families once they are shifted to a curve.
var shiftedNames = map[string]string{"hull-white": "vasicek", "cir++": "cir", "cir2++": "cir2d", "g2++": "g2"}

// Families returns the names that [Fit] takes, which are those of the model file.
// It also takes hull-white, cir++, cir2++ and g2++. "multi-cir" has three factors.
// "g3-sv" and "g4-sv" are "g2-sv" with three and four Gaussian factors.
//
// Up to four names joined by "+", as in "g2-sv+fong-vasicek", are the family of
// an [affine.Sum] of one model of each.
func Families() (all []string) {
	for _, f := range families {
		all = append(all, f.name)
	}
	slices.Sort(all)
	return all
}

// Parameters returns the names of a family's parameters. A number at the end is
// the factor's, counted from 1. Those that only move the curve, such as a Gaussian
// factor's theta and state, are fitted only in a joint fit. In a sum, the first
// part's names begin with "a.", the second's with "b.", and so on.
func Parameters(family string) ([]string, error) {
	f, err := findFamily(family)
	if err != nil {
		return nil, err
	}
	return names(f.parameters(scales{})), nil
}

func findFamily(name string) (*family, error) {
	var parts []*family
	all := slices.Concat(families, largerFamilies)
	// The pluses of a name such as cir++ join nothing.
	for _, key := range strings.Split(strings.ReplaceAll(strings.ToLower(name), "++", shiftedMark), "+") {
		key = strings.ReplaceAll(strings.TrimSpace(key), shiftedMark, "++")
		i := slices.IndexFunc(all, func(f *family) bool { return f.name == key || f.name == shiftedNames[key] })
		if i < 0 {
			return nil, fmt.Errorf("%w: no family is named %q; there are %s, and sums such as g2-sv+g2-sv", ErrSetting, cmp.Or(key, name), strings.Join(Families(), ", "))
		}
		parts = append(parts, all[i])
	}
	if len(parts) > maxParts {
		return nil, fmt.Errorf("%w: the sum has %d families, and the most is %d", affine.ErrLimit, len(parts), maxParts)
	}
	return sumOf(parts), nil
}

// shiftedMark stands for "++" while a name is split.
const shiftedMark = "\x00"
