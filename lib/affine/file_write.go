package affine

import (
	"math"
	"strconv"
)

// appendObject writes one key to a line. newline holds the object's own indentation.
func appendObject(out []byte, keys []fileKey, newline string) []byte {
	separator := "{"
	for _, key := range keys {
		if key.optional && isDefault(key.field) {
			continue
		}
		out = append(out, separator+newline+`  "`+key.name+`": `...)
		out = appendValue(out, key.field, newline+"  ")
		separator = ","
	}
	return append(out, newline+"}"...)
}

func isDefault(field any) bool {
	switch field := field.(type) {
	case *float64:
		return *field == 0 && !math.Signbit(*field)
	case *[]Step:
		return len(*field) == 0
	}
	return false
}

// appendValue writes one of the types of [fileKey], from a valid model.
func appendValue(out []byte, field any, newline string) []byte {
	switch field := field.(type) {
	case *string:
		out = strconv.AppendQuote(out, *field)
	case *float64:
		out = strconv.AppendFloat(out, *field, 'g', -1, 64)
	case *[]float64:
		out = appendList(out, *field, newline)
	case *[][]float64:
		out = appendList(out, *field, newline)
	case *[][][]float64:
		out = appendList(out, *field, newline)
	case *[]Step:
		out = appendList(out, *field, newline)
	case *Step:
		out = appendObject(out, stepKeys(field), newline)
	case *[]Model:
		out = appendList(out, *field, newline)
	case *Model:
		out = appendObject(out, modelKeys(*field, 0), newline)
	case []fileKey:
		out = appendObject(out, field, newline)
	case []float64:
		out = appendList(out, field, newline)
	case singleton:
		out = appendList(out, []float64{*field.float64}, newline)
	}
	return out
}

func appendList[T any](out []byte, list []T, newline string) []byte {
	out = append(out, '[')
	for i := range list {
		if i > 0 {
			out = append(out, ", "...)
		}
		out = appendValue(out, &list[i], newline)
	}
	return append(out, ']')
}
