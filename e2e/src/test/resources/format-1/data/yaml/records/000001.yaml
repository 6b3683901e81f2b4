---
"../up/and:over":
  "n": 4
"007":
  text: "007"
  exp: "1e3"
  price: 1.10
  big: 123456789012345678901234567890
  small: !!float 1e-7
  zero: -0
A:
  "n": 2
"NO":
  "NO": "no"
  "on": "off"
  "y": "~"
  "null": "null"
  "<<": "12:30"
  date: "2024-01-01"
"Zoë":
  form: decomposed
Zoë:
  form: composed
a:
  "n": 1
"a ":
  "n": 3
control:
  nul: "a\u0000b"
  esc: "\u001b[0m"
  cr: "a\r\nb\rc"
  tab: "\t"
  nonchar: "\ufffe"
empty: {}
markup:
  a: "]]>"
  b: "<x y=\"1\">&amp;</x>"
  c: "<!-- -->"
  d: "back\\slash \\u0041"
shapes:
  "null": null
  "yes": true
  list: []
  map: {}
  nested:
    - - 1
      - - 2
    - a:
        - null
  z: 1
  a: 2
spaces:
  lead: "  x"
  trail: "x  "
  empty: ""
  lines: "a\n\n b\n"
  " ": blank name
  "": empty name
  "a\nb": newline in name
"x'; DROP TABLE t; --":
  cell: "=1+1"
  page: "<script>alert(1)</script>"
"～":
  order: before the emoji in UTF-8, after it in UTF-16
"😀":
  text: "東京 مرحبا 😀"
...
