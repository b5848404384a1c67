// Package factorset holds sets of a model's factors.
package factorset

import (
	"iter"
	"math/bits"
)

// A Set has one bit for each factor.
type Set uint64

// Capacity is the most factors that a set can hold.
const Capacity = 64

// Len counts the set's factors.
func (s Set) Len() int { return bits.OnesCount64(uint64(s)) }

// Has reports whether factor i is in the set.
func (s Set) Has(i int) bool { return s&(1<<i) != 0 }

// With returns the set with factor i in it.
func (s Set) With(i int) Set { return s | 1<<i }

// Rank counts the set's factors below i.
func (s Set) Rank(i int) int { return bits.OnesCount64(uint64(s) & (1<<i - 1)) }

// All yields the set's factors in order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0; rest &= rest - 1 { // that clears the lowest bit
			if !yield(bits.TrailingZeros64(uint64(rest))) {
				return
			}
		}
	}
}

// Closure returns the smallest set that holds s and, with each factor i, all of implied(i).
func (s Set) Closure(implied func(i int) Set) Set {
	for done := Set(0); done != s; {
		i := bits.TrailingZeros64(uint64(s &^ done))
		s, done = s|implied(i), done.With(i)
	}
	return s
}
