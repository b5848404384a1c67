module github.com/bondsmile/bondsmile

go 1.26.8
