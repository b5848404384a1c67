package affine

// A fileKey ties a key of the model file to a field, for reading and writing alike.
type fileKey struct {
	name string
	// field is a *string, *float64, *[]float64, *[][]float64, *[][][]float64,
	// *[]Step or *[]Model; a []float64 for a list of fixed length; a singleton;
	// or the []fileKey of a nested object.
	field    any
	optional bool
}

const required, optional = false, true

// singleton is a number that the file holds in a list of one.
type singleton struct{ *float64 }

const scaledKey = "scaled"

func headerKeys(name *string, version *float64) []fileKey {
	return []fileKey{{"model", name, required}, {"version", version, optional}}
}

func scaledKeys(s *Scaled) []fileKey {
	return []fileKey{{"times", &s.Times, required}, {"scales", &s.Scales, required}}
}

func stepKeys(s *Step) []fileKey {
	return append([]fileKey{{"from", &s.From, required}}, coefficientKeys(&s.Coefficients)...)
}

func coefficientKeys(c *Coefficients) []fileKey {
	return []fileKey{{"b", &c.B, required}, {"beta", &c.Beta, required}, {"ell", &c.Ell, required}, {"lambda", &c.Lambda, required}}
}

// namedKeys are the keys of a named model. A nil rho is left out.
func namedKeys(kappa, theta, delta, rho, state any) []fileKey {
	keys := []fileKey{{"kappa", kappa, required}, {"theta", theta, required}, {"delta", delta, required}}
	if rho != nil {
		keys = append(keys, fileKey{"rho", rho, required})
	}
	return append(keys, fileKey{"state", state, required})
}

// fileSchemas lists the models that a file can name. Saved files must open in
// every later release, so names and keys are only ever added.
var fileSchemas = []fileSchema{
	schemaOf("vasicek", func(m *Vasicek) []fileKey {
		return namedKeys(&m.Kappa, &m.Theta, &m.Delta, nil, singleton{&m.Rate})
	}),
	schemaOf("cir", func(m *CIR) []fileKey {
		return namedKeys(&m.Kappa, &m.Theta, &m.Delta, nil, singleton{&m.Rate})
	}),
	schemaOf("cir2d", func(m *CIR2D) []fileKey {
		return namedKeys(m.Kappa[:], m.Theta[:], m.Delta[:], nil, m.State[:])
	}),
	schemaOf("multi-cir", func(m *MultiCIR) []fileKey {
		return namedKeys(&m.Kappa, &m.Theta, &m.Delta, nil, &m.State)
	}),
	schemaOf("g2", func(m *G2) []fileKey {
		return namedKeys(m.Kappa[:], m.Theta[:], m.Delta[:], &m.Rho, m.State[:])
	}),
	schemaOf("fong-vasicek", func(m *FongVasicek) []fileKey {
		return namedKeys(m.Kappa[:], m.Theta[:], &m.Delta, &m.Rho, m.State[:])
	}),
	schemaOf("three-factor", func(m *ThreeFactor) []fileKey {
		return namedKeys(m.Kappa[:], m.Theta[:], m.Delta[:], &m.Rho, m.State[:])
	}),
	schemaOf("g2-sv", func(m *G2SV) []fileKey {
		return namedKeys(&m.Kappa, &m.Theta, &m.Delta, &m.Rho, &m.State)
	}),
	schemaOf("sum", func(m *Sum) []fileKey { return []fileKey{{"parts", (*[]Model)(m), required}} }),
	schemaOf("affine", func(m *General) []fileKey {
		keys := append([]fileKey{{"q", &m.Q, required}, {"psi", &m.Psi, required}}, coefficientKeys(&m.Coefficients)...)
		return append(keys, fileKey{"state", &m.State, required}, fileKey{"time", &m.Time, optional}, fileKey{"steps", &m.Steps, optional})
	}),
}

// A fileSchema is one type of model as the file sees it.
type fileSchema struct {
	name string
	// bind returns the keys of a copy of model, or of a zero value and false if
	// model is of another type. result returns that copy as it then stands.
	bind func(model Model) (keys []fileKey, result func() Model, matches bool)
}

func schemaOf[M Model](name string, keys func(*M) []fileKey) fileSchema {
	return fileSchema{name, func(model Model) ([]fileKey, func() Model, bool) {
		typed, matches := model.(M)
		return keys(&typed), func() Model { return typed }, matches
	}}
}

// describeModel returns a model's name and keys, or "" if it has none.
func describeModel(model Model) (string, []fileKey) {
	for _, schema := range fileSchemas {
		if keys, _, matches := schema.bind(model); matches {
			return schema.name, keys
		}
	}
	return "", nil
}
