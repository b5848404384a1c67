package affine

import "errors"

// The kinds of bad input, for [errors.Is]. The pricers use them too.
var (
	// ErrValue marks a number that is NaN, infinite or outside its range.
	ErrValue = errors.New("invalid value")
	// ErrShape marks a vector or matrix of the wrong length.
	ErrShape = errors.New("wrong length")
	// ErrCovariance marks a covariance that is not symmetric and positive
	// semi-definite on the whole state space.
	ErrCovariance = errors.New("invalid covariance")
	// ErrBoundary marks a square-root factor that is, or can be pushed, below zero.
	ErrBoundary = errors.New("square-root factor below zero")
	// ErrDates marks times that are out of order, such as an expiry after maturity.
	ErrDates = errors.New("times out of order")
	// ErrLimit marks a request beyond one of the stated limits on size.
	ErrLimit = errors.New("limit exceeded")
)
