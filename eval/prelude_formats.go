package eval

// Numbers as text, by the pictures of XSLT's format-number and xsl:number.

import (
	"errors"
	"math/big"
	"strconv"
	"strings"

	"github.com/xmltir/xmltir/term"
)

func (t primitiveTable) formats() {
	t.add("roman", "!", func(c call) value { return term.String(roman(c.int(0))) })
	t.add("formatNumber", ".!!", func(c call) value {
		text, err := formatNumber(c.string(1), exactly(c.args[2]))
		if err != nil {
			c.fail(c.at, "cannot format a number as %.60q: %v", c.string(1), err)
		}
		return term.String(text)
	})
}

// exactly returns an Int, or the decimal that `show` gives for a Real, so that 2.675 is not taken for 2.67499...
func exactly(number value) *big.Rat {
	if n, ok := number.(term.Int); ok {
		return big.NewRat(int64(n), 1)
	}
	x, _ := number.(term.Real)
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(float64(x), 'e', -1, 64)) // a Real is finite
	return exact
}

// roman writes in digits a number that has no numeral, as xsl:number does.
func roman(n int) string {
	if n < 1 || n > 3999 {
		return strconv.Itoa(n)
	}
	numerals := []string{"M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"}
	var text strings.Builder
	for i, worth := range []int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1} {
		text.WriteString(strings.Repeat(numerals[i], n/worth))
		n %= worth
	}
	return text.String()
}

// alphabetic counts A to Z, then AA, AB and so on.
func alphabetic(n int) string {
	if n < 1 {
		return strconv.Itoa(n)
	}
	text := ""
	for ; n > 0; n = (n - 1) / 26 {
		text = string(rune('A'+(n-1)%26)) + text
	}
	return text
}

func formatNumber(text string, x *big.Rat) (string, error) {
	switch text {
	case "A", "a", "I", "i":
		return formatOrdinal(text, x)
	}
	positive, negative, hasNegative := strings.Cut(text, ";")
	p, err := parsePicture(positive)
	if err != nil {
		return "", err
	}
	forNegative := p
	forNegative.prefix = "-" + p.prefix
	if hasNegative {
		forNegative, err = parsePicture(negative)
		if err != nil {
			return "", err
		}
	}
	roundsToZero := p.scaled(x).Sign() == 0 && forNegative.scaled(x).Sign() == 0 // the two may differ in precision
	if x.Sign() < 0 && !roundsToZero {
		p = forNegative
	}
	return p.format(x), nil
}

func formatOrdinal(style string, x *big.Rat) (string, error) {
	if !x.IsInt() || !x.Num().IsInt64() {
		return "", errors.New("letters and Roman numerals are for integers")
	}
	n := int(x.Num().Int64())
	text := alphabetic(n)
	if strings.EqualFold(style, "i") {
		text = roman(n)
	}
	if style == strings.ToLower(style) {
		return strings.ToLower(text), nil
	}
	return text, nil
}

// A picture says how to write the magnitude of a number, as "$#,##0.00" does.
type picture struct {
	prefix, suffix           string
	scale                    int64 // 100 for a percentage
	minDigits                int   // before the point
	minDecimals, maxDecimals int
	groups                   []int // the numbers of digits after each comma, from left to right
}

func parsePicture(text string) (picture, error) {
	if !strings.ContainsAny(text, "#0") {
		return picture{}, errors.New("a picture needs a # or a 0, or else is A, a, I or i")
	}
	start := len(strings.TrimRight(text[:strings.IndexAny(text, "#0")], ".,")) // a point that touches the digits is theirs, as in ".00"
	end := strings.LastIndexAny(text, "#0") + 1
	p := picture{prefix: text[:start], suffix: text[end:], scale: 1}
	whole, fraction, _ := strings.Cut(text[start:end], ".")
	groups := strings.Split(whole, ",")
	digits := strings.Join(groups, "")
	if strings.Trim(strings.TrimLeft(digits, "#"), "0") != "" || strings.Trim(strings.TrimLeft(fraction, "0"), "#") != "" {
		return p, errors.New("the digits must be like #,##0.0#, with each # further from the point than each 0")
	}
	for _, group := range groups[1:] {
		if group == "" {
			return p, errors.New("a comma needs a digit after it")
		}
		p.groups = append(p.groups, len(group))
	}
	p.minDigits = strings.Count(digits, "0")
	p.minDecimals = strings.Count(fraction, "0")
	p.maxDecimals = len(fraction)

	switch around := p.prefix + p.suffix; {
	case strings.ContainsAny(around, ";123456789"):
		return p, errors.New("a picture has at most one semicolon, and no digit but 0")
	case strings.Contains(around, "%"):
		p.scale = 100
	case strings.Contains(around, "‰"):
		p.scale = 1000
	}
	return p, nil
}

// scaled returns the magnitude of x in units of the last decimal place. A half goes to the even neighbour.
func (p picture) scaled(x *big.Rat) *big.Int {
	units := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(p.maxDecimals)), nil)
	units.Mul(units, big.NewInt(p.scale))
	units.Mul(units, new(big.Int).Abs(x.Num()))
	units, rest := units.QuoRem(units, x.Denom(), new(big.Int))
	half := rest.Lsh(rest, 1).Cmp(x.Denom())
	if half > 0 || half == 0 && units.Bit(0) == 1 {
		units.Add(units, big.NewInt(1))
	}
	return units
}

func (p picture) format(x *big.Rat) string {
	digits := strings.TrimLeft(p.scaled(x).String(), "0")
	digits = strings.Repeat("0", max(p.minDigits+p.maxDecimals-len(digits), 0)) + digits
	point := len(digits) - p.maxDecimals
	optional := point + p.minDecimals
	text := p.grouped(digits[:point])
	if fraction := digits[point:optional] + strings.TrimRight(digits[optional:], "0"); fraction != "" {
		text += "." + fraction
	}
	if text == "" {
		text = "0"
	}
	return p.prefix + text + p.suffix
}

// grouped puts in the commas. The leftmost group of the picture repeats.
func (p picture) grouped(digits string) string {
	if p.groups == nil {
		return digits
	}
	tail := ""
	for i := len(p.groups) - 1; len(digits) > p.groups[i]; i = max(i-1, 0) {
		cut := len(digits) - p.groups[i]
		tail = "," + digits[cut:] + tail
		digits = digits[:cut]
	}
	return digits + tail
}
