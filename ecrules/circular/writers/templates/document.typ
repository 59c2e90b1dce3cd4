// The document arrives as JSON data, so no text in it is ever read as markup.
#let doc = json(bytes(sys.inputs.document))
#let ink = rgb("#1f3552")
#let warning = rgb("#9a3412")
#let rule = 0.5pt + rgb("#c5cbd3")
#let shade = rgb("#eef1f5")

#set document(title: doc.title + " – " + doc.subject, date: datetime(..doc.date))
#set text(lang: doc.language, font: "Libertinus Serif", size: 10.5pt, hyphenate: false, ligatures: false)
#set par(spacing: 0.9em)
#set list(indent: 0.3em, spacing: 0.75em)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 22mm, bottom: 20mm),
  header: context if here().page() > 1 { align(right, text(8.5pt, warning, doc.draft_mark)) },
  footer: context text(8.5pt, luma(85), grid(
    columns: (1fr, auto),
    doc.subject,
    [#doc.page_words.at(0) #here().page() #doc.page_words.at(1) #counter(page).final().first()],
  )),
)
// A currency stays with its amount, and a section number with its paragraph.
#show regex("\\b[A-Z]{3} [0-9][0-9.,]*|[0-9.]+ \\([0-9]+\\),?"): box
#show heading: set text(ink)
#show heading: set block(above: 1.4em, below: 0.8em)
#show heading.where(level: 1): set text(15pt)
#show heading.where(level: 2): set text(13pt)
#show heading.where(level: 3): set text(10.5pt)

#let typeset(node) = {
  let (kind, content, parts) = node
  if kind == "sign" { math.class(if content == "=" { "relation" } else { "binary" }, content) }
  else if kind == "separator" { math.class("punctuation", content) }
  else if kind == "fraction" { math.display(math.frac(typeset(parts.at(0)), typeset(parts.at(1)))) }
  else if kind == "brackets" { $lr((#typeset(parts.at(0))))$ }
  else if kind == "row" { parts.map(typeset).join() }
  else { text(font: "Libertinus Serif", content) }
}

#let formula(node) = layout(area => {
  let equation = math.equation(block: true, typeset(node))
  let fit = calc.min(1, area.width / measure(equation).width)
  block(width: 100%, text(size: 1em * fit, equation))
})

#let body(item) = block(breakable: false, width: 100%, {
  for part in item.parts { if type(part) == str { par(part) } else { formula(part) } }
})

// Each column's share follows its longest text.
#let widths(item) = item.header.enumerate().map(((column, title)) => {
  (item.rows.fold(title.len(), (most, row) => calc.max(most, row.at(column).len())) + 5) * 1fr
})

#let cells(item) = {
  let is-table = item.kind == "table"
  set text(size: if is-table { 9.5pt } else { 1em })
  block(above: 1.1em, below: 1.3em, breakable: item.kind != "values" and item.rows.len() > 6, table(
    columns: if is-table { widths(item) } else if item.kind == "facts" { (42%, 58%) } else { (auto, auto) },
    align: item.numeric.map(numeric => if numeric { right } else { left }),
    stroke: (x: none, y: rule),
    inset: (x: 6pt, y: 4.5pt),
    fill: (x, y) => if (is-table and y == 0) or (item.kind == "facts" and x == 0) { shade },
    ..if is-table { (table.header(..item.header.map(strong)),) },
    ..item.rows.map(row => if item.kind == "facts" { (strong(row.at(0)), row.at(1)) } else { row }).flatten(),
  ))
}

#text(9.5pt, warning, strong(doc.draft_mark))
#block(above: 1em, below: 1.2em, text(21pt, ink, strong(doc.title)))

#for item in doc.blocks {
  if item.kind == "heading" { heading(level: item.level, item.text) }
  else if item.kind == "bullet" { block(breakable: false, spacing: 0.75em, list(body(item))) }
  else if item.kind == "paragraph" { body(item) }
  else if item.kind == "note" { block(text(9pt, luma(85), body(item))) }
  else { cells(item) }
}
