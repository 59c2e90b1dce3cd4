// The document arrives as JSON data, so no text in it is ever read as markup.
#let doc = json(bytes(sys.inputs.document))
#let look = doc.look
#let pt(number) = number * 1pt
#let face(style) = (size: pt(style.size), fill: rgb(style.colour), weight: if style.bold { 700 } else { 400 })
#let gaps(style) = (above: pt(style.before), below: pt(style.after))
#let styled(style, body, ..more) = block(width: 100%, ..gaps(style), ..more, text(..face(style), body))

#set document(title: doc.file_title, date: datetime(..doc.date))
// Lines are as high as in Word and HTML, so that the same gaps look the same.
#let edge = (look.line_height - 0.7) / 2 * 1em
#set text(
  lang: doc.language, font: doc.font, ..face(look.text), hyphenate: false, ligatures: false, overhang: false,
  top-edge: 0.7em + edge, bottom-edge: -edge,
)
#set par(leading: 0pt, spacing: pt(look.bullet.after))
#set list(marker: [•], body-indent: pt(look.bullet_indent) - 0.35em)
#set page(
  paper: "a4",
  margin: look.margin_mm * 1mm,
  header: context if here().page() > 1 and doc.draft_mark != "" {
    align(right, text(..face(look.header), doc.draft_mark))
  },
  footer: context text(..face(look.footer), grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    doc.subject,
    [#doc.page_words.at(0) #here().page() #doc.page_words.at(1) #counter(page).final().first()],
  )),
)
#show heading: it => styled(look.at("heading_" + str(calc.min(it.level, 3))), it.body, sticky: true)

#let mark(words) = box(fill: rgb(look.marker), inset: (x: 1.5pt), text(rgb(look.mark), weight: 700, words))
#let shown(pieces) = if type(pieces) == str { pieces } else {
  for (words, is-mark) in pieces { if is-mark { mark(words) } else { [#words] } }
}

#let typeset(node) = {
  let (kind, content, parts) = node
  if kind == "sign" { math.class(if content == "=" { "relation" } else { "binary" }, content) }
  else if kind == "separator" { math.class("punctuation", content) }
  else if kind == "fraction" { math.display(math.frac(typeset(parts.at(0)), typeset(parts.at(1)))) }
  else if kind == "brackets" { $lr((#typeset(parts.at(0))))$ }
  else if kind == "row" { parts.map(typeset).join() }
  else { text(font: doc.font, weight: 400, content) }
}

#let formula(node) = block(width: 100%, ..gaps(look.formula), layout(area => {
  let equation = math.equation(block: true, typeset(node))
  let fit = calc.min(1, area.width / measure(equation).width)
  block(width: 100%, text(size: 1em * fit, equation))
}))

#let prose(item) = {
  let style = look.at(if item.is_caption { "caption" } else if item.kind == "paragraph" { "text" } else { item.kind })
  if "math" in item.parts.last() { style.after = look.formula.after }
  let body = for part in item.parts { if "text" in part { par(shown(part.text)) } else { formula(part.math) } }
  styled(style, if item.kind == "bullet" { list(body) } else { body }, breakable: false, sticky: item.is_caption)
}

// A cell that truly spanned two rows would come out of order in the text that is copied from the file.
#let head(cell) = {
  let title = strong(shown(cell.text))
  if cell.columns > 1 { table.cell(colspan: cell.columns, align: center, title) }
  else if cell.rows > 1 and cell.text == "" { table.cell(stroke: (top: none), title) }
  else if cell.rows > 1 { table.cell(stroke: (bottom: none), title) }
  else { title }
}

#let cells(item) = {
  let (head-rows, is-facts) = (item.head_rows.len(), item.kind == "facts")
  let body = item.cells.map(shown)
  if is-facts { body = body.chunks(2).map(((label, value)) => (strong(label), value)).flatten() }
  let width = item.shares.len()
  for row in item.bold_rows {
    for position in range(row * width, (row + 1) * width) { body.at(position) = strong(body.at(position)) }
  }
  let caption = if item.caption == "" { () } else {
    let words = text(..face(look.caption), shown(item.caption))
    (table.cell(colspan: width, align: left, fill: none, stroke: (top: none), inset: (x: 0pt, top: 0pt), words),)
  }
  set text(size: pt(item.size))
  block(above: 0pt, below: pt(look.table_gap), breakable: not item.is_short, table(
    columns: item.shares.map(share => share * 100%),
    align: item.numeric.map(numeric => if numeric { right } else { left }),
    stroke: (x: none, y: 0.5pt + rgb(look.rule)),
    inset: (x: pt(look.cell_x), y: pt(look.cell_y + 0.25)),
    fill: (x, y) => if y < head-rows + caption.len() or (is-facts and x == 0) { rgb(look.shade) },
    ..item.dividers.map(x => table.vline(x: x, start: caption.len(), stroke: 0.75pt + rgb(look.divider))),
    ..if head-rows > 0 { (table.header(..caption, ..item.head_rows.join().map(head)),) },
    ..body,
  ))
}

#if doc.draft_mark != "" { styled(look.draft, doc.draft_mark) }
#styled(look.title, doc.title_lines.map(shown).join(linebreak()))

#for item in doc.blocks {
  if item.kind == "heading" { heading(level: item.level, shown(item.text)) }
  else if "parts" in item { prose(item) }
  else { cells(item) }
}
