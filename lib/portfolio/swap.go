package portfolio

// resolveSwap sets a fixed leg against a floating one.
func resolveSwap(p *position) error {
	if err := p.setFloating(p.floatingLeg(unpaid(p.floating), -p.kind.sign)); err != nil {
		return err
	}
	err := p.setParRate(unpaid(p.fixed), p.contract.Floating)
	p.contract.Fixed = p.fixedLeg(unpaid(p.fixed), p.kind.sign)
	return err
}
