/-!
# RON text as a tree

This file is trusted. It reads the part of RON that results use: the text is UTF-8, integers are decimal, strings
are not raw, and records have no names.
-/

namespace Sepcert

inductive Ron
  | int (value : Int)
  | string (text : String)
  | list (items : Array Ron)
  | map (entries : Array (Ron × Ron))
  /-- `None`, `(1, 2)` or `Some(1)`. The name may be empty. -/
  | tuple (name : String) (items : Array Ron)
  | record (name : String) (fields : Array (Ron × Ron))
  deriving Inhabited

namespace Ron

/-- A parser has the text, and its position in it. -/
abbrev Parser := ReaderT ByteArray (EStateM String Nat)

/-- The byte `ahead` of the position, or 0 past the end. -/
@[inline] def peek (ahead : Nat := 0) : Parser Char := do
  return Char.ofUInt8 ((← read)[(← get) + ahead]?.getD 0)

@[inline] def advance (bytes : Nat := 1) : Parser Unit := modify (· + bytes)

@[specialize] partial def skipWhile (test : Char → Bool) : Parser Unit := do
  if (← peek) ≠ '\x00' && test (← peek) then advance; skipWhile test

@[inline] def takeWhile (test : Char → Bool) : Parser String := do
  let start ← get
  skipWhile test
  let some text := String.fromUTF8? ((← read).extract start (← get)) | throw "the text is not UTF-8"
  return text

partial def skipComment : (depth : Nat) → Parser Unit
  | 0 => pure ()
  | depth + 1 => do
    match ← peek, ← peek 1 with
    | '\x00', _ => throw "a comment is never closed"
    | '/', '*' => advance 2; skipComment (depth + 2)
    | '*', '/' => advance 2; skipComment depth
    | _, _ => advance; skipComment (depth + 1)

/-- Skips white space and comments, and returns the byte that follows them. -/
partial def next : Parser Char := do
  let byte ← peek
  if byte = ' ' ∨ '\t' ≤ byte ∧ byte ≤ '\r' then advance; next
  else if byte = '\xc2' ∧ (← peek 1) ∈ ['\x85', '\xa0'] then advance 2; next -- The white space of Latin-1.
  else if byte ≠ '/' then return byte
  else if (← peek 1) = '/' then skipWhile (· ∉ ['\n', '\r']); next
  else if (← peek 1) = '*' then advance 2; skipComment 1; next
  else return byte

@[inline] def eat (sign : Char) : Parser Bool := do
  if (← next) = sign then advance; return true else return false

@[inline] def expect (sign : Char) : Parser Unit := do
  unless ← eat sign do throw s!"expected `{sign}`"

partial def digits (value : Nat) : Parser Nat := do
  let byte ← peek
  if byte.isDigit then advance; digits (10 * value + (byte.toNat - '0'.toNat)) else return value

def natural : Parser Nat := do
  if (← peek).isDigit then digits 0 else throw "expected a digit"

def hexadecimal (digits : List Char) : Parser Nat :=
  digits.foldlM (init := 0) fun code digit =>
    match "0123456789abcdef".toList.idxOf? digit.toLower with
    | some value => pure (16 * code + value)
    | none => throw "expected a hexadecimal digit"

/-- The character of an escape such as `\u{e9}`, after its `u`. -/
def unicode : Parser Char := do
  unless (← peek <* advance) = '{' do throw "expected `{`"
  let digits := (← takeWhile (· ≠ '}') <* expect '}').toList
  unless 1 ≤ digits.length ∧ digits.length ≤ 6 do throw "expected one to six hexadecimal digits"
  let code ← hexadecimal digits
  if code.isValidChar then return Char.ofNat code else throw "this escape is not a character"

/-- The bytes that an escape stands for, after its backslash. `\x` gives one byte of UTF-8. -/
def escape : Parser ByteArray := do
  match ← peek <* advance with
  | 'n' => return "\n".toUTF8
  | 'r' => return "\r".toUTF8
  | 't' => return "\t".toUTF8
  | '0' => return ⟨#[0]⟩
  | 'x' => return ⟨#[.ofNat (← hexadecimal [← peek, ← peek 1] <* advance 2)]⟩
  | 'u' => return (← unicode).toString.toUTF8
  | sign => if sign ∈ ['\\', '"', '\''] then return sign.toString.toUTF8 else throw "this is not an escape"

/-- The rest of a string that begins with `bytes`. -/
partial def quoted (bytes : ByteArray := .empty) : Parser String := do
  let bytes := bytes ++ (← takeWhile fun byte => byte ≠ '"' && byte ≠ '\\').toUTF8
  match ← peek <* advance with
  | '"' => (String.fromUTF8? bytes).elim (throw "the escapes of a string are not UTF-8") pure
  | '\\' => quoted (bytes ++ (← escape))
  | _ => throw "a string is never closed"

/-- The items up to the closing bracket, after those that are `found`. -/
@[specialize] partial def items {α : Type} (close : Char) (item : Parser α) (found : Array α := #[]) :
    Parser (Array α) := do
  if ← eat close then return found
  let found := found.push (← item)
  if ← eat ',' then items close item found else expect close; return found

def isWord (byte : Char) : Bool := byte.isAlphanum || byte = '_'

/-- Whether a name and a colon come next. -/
def atField : Parser Bool := do
  unless (← next).isAlpha do return false
  let start ← get
  skipWhile isWord
  (· == ':') <$> next <* set start

partial def value (depth : Nat) : Parser Ron := do
  if depth > 64 then throw "the brackets are nested too deeply"
  let item := value (depth + 1)
  let entry : Parser (Ron × Ron) := do let key ← item; expect ':'; return (key, ← item)
  let byte ← next
  if byte.isDigit then return .int (← natural)
  match byte with
  | '-' => advance; return .int (-(← natural : Nat))
  | '+' => advance; return .int (← natural)
  | '"' => advance; return .string (← quoted)
  | '[' => advance; return .list (← items ']' item)
  | '{' => advance; return .map (← items '}' entry)
  | _ =>
    let name ← if byte = '(' then pure "" else takeWhile isWord
    if ← eat '(' then
      if ← atField then return .record name (← items ')' entry) else return .tuple name (← items ')' item)
    else if name.isEmpty then throw "expected a value"
    else return .tuple name #[]

def skipByteOrderMark : Parser Unit := do
  if (← read).extract 0 3 == "\uFEFF".toUTF8 then advance 3

/-- The name that the value in a file starts with. It is empty if there is none. -/
def kind (bytes : ByteArray) : String :=
  if let .ok name _ := (skipByteOrderMark *> next *> takeWhile isWord).run bytes |>.run 0 then name else ""

def parse (bytes : ByteArray) : Except String Ron :=
  let whole : Parser Ron := do
    skipByteOrderMark
    let ron ← value 0 <* next
    if (← get) < bytes.size then throw "expected the end of the file" else return ron
  match whole.run bytes |>.run 0 with
  | .ok ron _ => .ok ron
  | .error cause position => .error s!"line {(bytes.extract 0 position).toList.count 10 + 1}: {cause}"

/-! ## Taking a tree apart -/

abbrev Decoder (α : Type) := Ron → Except String α

variable {α β : Type}

def toInt : Decoder Int
  | .int value => pure value
  | .string text => text.toInt?.elim (throw "expected an integer") pure
  | _ => throw "expected an integer"

def toNat : Decoder Nat
  | .int (value : Nat) => pure value
  | _ => throw "expected a position"

def toText : Decoder String
  | .string text => pure text
  | _ => throw "expected a string"

def toBool : Decoder Bool
  | .tuple "true" #[] => pure true
  | .tuple "false" #[] => pure false
  | _ => throw "expected `true` or `false`"

@[specialize] def toArray (item : Decoder α) : Decoder (Array α)
  | .list items => items.mapM item
  | _ => throw "expected a list"

@[inline] def toList (item : Decoder α) : Decoder (List α) := fun ron => Array.toList <$> ron.toArray item

def toOption (item : Decoder α) : Decoder (Option α)
  | .tuple "None" #[] => pure none
  | .tuple "Some" #[ron] => some <$> item ron
  | _ => throw "expected `None` or `Some`"

@[specialize] def toPair (first : Decoder α) (second : Decoder β) : Decoder (α × β)
  | .tuple "" #[a, b] => return (← first a, ← second b)
  | _ => throw "expected a pair"

/-- The entries of a map whose keys are positions, in the order of the file. -/
def toEntries (item : Decoder α) : Decoder (List (Nat × α))
  | .map entries => entries.toList.mapM fun (key, value) => return (← key.toNat, ← item value)
  | _ => throw "expected a map"

/-- Looks up the fields of a record, which may have only those in `names`, and each only once. A field that is
left out has its value in `defaults`. -/
def fields (names : List String) (defaults : List (String × Ron) := []) : Decoder (String → Ron)
  | .record "" entries => do
    let found ← entries.toList.foldlM (init := []) fun found (key, value) => do
      let .tuple name #[] := key | throw "expected the name of a field"
      if name ∉ names ∨ (found.lookup name).isSome then throw s!"the field `{name}` is unknown or repeated"
      return (name, value) :: found
    if let some name := names.find? fun name => ((found ++ defaults).lookup name).isNone then
      throw s!"the field `{name}` is missing"
    return fun name => ((found ++ defaults).lookup name).getD (.tuple "" #[])
  | _ => throw "expected a record"

end Ron

end Sepcert
