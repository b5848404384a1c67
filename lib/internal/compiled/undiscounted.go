package compiled

// Undiscounted returns the essential model's state with no short rate. Every forward
// measure of that model is this one's risk-neutral measure.
func (m *Model) Undiscounted() *Model {
	return &Model{dynamics: &dynamics{line: m.Essential().line.Undiscounted()}}
}
