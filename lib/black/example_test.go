package black_test

import (
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/black"
)

func Example() {
	option := black.Option{Kind: black.Call, Forward: 100, Strike: 100, Expiry: 1}
	price, err := option.Price(0.2)
	if err != nil {
		log.Fatal(err)
	}
	vol, err := option.ImpliedVol(price)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("price %.6f, volatility %.12f\n", price, vol)
	// Output: price 7.965567, volatility 0.200000000000
}

func ExampleOption_ImpliedVol_outOfBounds() {
	option := black.Option{Kind: black.Put, Forward: 100, Strike: 110, Expiry: 1}
	_, err := option.ImpliedVol(9)
	fmt.Println(err)
	// Output: price outside the no-arbitrage bounds: put price 9 is below the intrinsic value 10
}

func ExampleOption_NormalImpliedVol() {
	floorlet := black.Option{Kind: black.Put, Forward: -0.002, Strike: -0.002, Expiry: 4}
	vol, err := floorlet.NormalImpliedVol(0.004)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f bp\n", vol*1e4)
	// Output: 50.13 bp
}
