//! Any type of a result to RON, with one entry of a table per line and no spaces within it.

use std::fmt::{self, Error};

use serde::ser::{self, Impossible, Serialize, Serializer};

/// The structs that fit on a line. Any other has a line per field.
const SMALL_STRUCTS: [&str; 6] = ["Sum", "Set", "Transition", "Observation", "Move", "Cycle"];
/// The fields whose lists or maps have a line per entry, unless they are part of a line themselves.
const TABLES: [&str; 10] =
    ["variables", "nodes", "steps", "transitions", "Sets", "separator", "sides", "moves", "cycles", "proofs"];

type Written = Result<(), Error>;

#[derive(Default)]
pub(super) struct Printer {
    /// UTF-8.
    text: Vec<u8>,
    indent: usize,
    /// Whether the next list is a table.
    table: bool,
}

/// A pair of brackets being filled.
pub(super) struct Brackets<'a> {
    printer: &'a mut Printer,
    close: u8,
    /// Whether each item gets a line.
    tall: bool,
    empty: bool,
}

impl Printer {
    pub fn finish(mut self) -> String {
        self.text.push(b'\n');
        String::from_utf8(self.text).expect("only whole characters are written")
    }

    #[inline]
    fn put(&mut self, text: &str) -> Written {
        self.text.extend_from_slice(text.as_bytes());
        Ok(())
    }

    #[inline]
    fn open(&mut self, name: &str, &[open, close]: &[u8; 2], tall: bool) -> Result<Brackets<'_>, Error> {
        self.put(name)?;
        self.text.push(open);
        self.indent += usize::from(tall);
        Ok(Brackets { printer: self, close, tall, empty: true })
    }

    fn new_line(&mut self) {
        self.text.push(b'\n');
        self.text.resize(self.text.len() + self.indent, b'\t');
    }

    fn wrap(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Written {
        self.table = TABLES.contains(&name);
        let mut brackets = self.open(name, b"()", false)?;
        brackets.item(value)?;
        brackets.close()
    }

    /// What `write!` does, several times as fast: proofs are mostly small numbers.
    fn integer(&mut self, negative: bool, mut size: u64) -> Written {
        if negative {
            self.text.push(b'-');
        }
        // Copying a fixed length needs no call. The digits then take the start of it.
        let (start, count) = (self.text.len(), size.checked_ilog10().map_or(1, |log| log as usize + 1));
        self.text.extend_from_slice(&[0; 20]);
        self.text.truncate(start + count);
        for digit in self.text[start..].iter_mut().rev() {
            (*digit, size) = (b'0' + (size % 10) as u8, size / 10);
        }
        Ok(())
    }
}

impl Brackets<'_> {
    #[inline]
    fn separate(&mut self) {
        if !std::mem::take(&mut self.empty) {
            self.printer.text.push(b',');
        }
        if self.tall {
            self.printer.new_line();
        }
    }

    fn item(&mut self, value: &(impl Serialize + ?Sized)) -> Written {
        self.separate();
        value.serialize(&mut *self.printer)
    }

    fn field(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Written {
        self.separate();
        self.printer.put(name)?;
        self.printer.put(if self.tall { ": " } else { ":" })?;
        self.printer.table = self.tall && TABLES.contains(&name);
        value.serialize(&mut *self.printer)
    }

    #[inline]
    fn close(self) -> Written {
        self.printer.indent -= usize::from(self.tall);
        if self.tall && !self.empty {
            self.printer.text.push(b',');
            self.printer.new_line();
        }
        self.printer.table = false;
        self.printer.text.push(self.close);
        Ok(())
    }
}

macro_rules! integers {
    ($($method:ident: $type:ty),*) => {$(
        fn $method(self, value: $type) -> Written {
            self.integer(i128::from(value) < 0, i128::from(value).unsigned_abs() as u64)
        }
    )*};
}

/// The kinds of value that no result has.
macro_rules! absent {
    ($($method:ident($($type:ty),*) -> $result:ty;)*) => {$(
        fn $method(self, $(_: $type),*) -> Result<$result, Error> {
            Err(Error)
        }
    )*};
}

impl<'a> Serializer for &'a mut Printer {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Brackets<'a>;
    type SerializeTuple = Brackets<'a>;
    type SerializeTupleStruct = Impossible<(), Error>;
    type SerializeTupleVariant = Brackets<'a>;
    type SerializeMap = Brackets<'a>;
    type SerializeStruct = Brackets<'a>;
    type SerializeStructVariant = Brackets<'a>;

    integers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64);
    integers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64);
    absent! {
        serialize_f32(f32) -> ();
        serialize_f64(f64) -> ();
        serialize_char(char) -> ();
        serialize_bytes(&[u8]) -> ();
        serialize_unit() -> ();
        serialize_unit_struct(&str) -> ();
        serialize_tuple_struct(&str, usize) -> Impossible<(), Error>;
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, _: &T) -> Written {
        Err(Error)
    }

    fn serialize_bool(self, value: bool) -> Written {
        self.put(&value.to_string())
    }

    fn serialize_str(self, value: &str) -> Written {
        self.put("\"")?;
        for c in value.chars() {
            match c {
                '"' | '\\' => self.text.extend([b'\\', c as u8]),
                _ if c.is_control() || c == char::REPLACEMENT_CHARACTER => self.put(&c.escape_unicode().to_string())?,
                _ => self.put(c.encode_utf8(&mut [0; 4]))?,
            }
        }
        self.put("\"")
    }

    fn serialize_none(self) -> Written {
        self.put("None")
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        self.wrap("Some", value)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Written {
        self.put(variant)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, _: &str, _: u32, name: &str, value: &T) -> Written {
        self.wrap(name, value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Brackets<'a>, Error> {
        let tall = std::mem::take(&mut self.table);
        self.open("", b"[]", tall)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Brackets<'a>, Error> {
        let tall = std::mem::take(&mut self.table);
        self.open("", b"{}", tall)
    }

    fn serialize_tuple(self, _: usize) -> Result<Brackets<'a>, Error> {
        self.open("", b"()", false)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, name: &str, _: usize) -> Result<Brackets<'a>, Error> {
        self.open(name, b"()", false)
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Brackets<'a>, Error> {
        self.open("", b"()", !SMALL_STRUCTS.contains(&name))
    }

    fn serialize_struct_variant(self, _: &str, _: u32, name: &str, _: usize) -> Result<Brackets<'a>, Error> {
        self.open(name, b"()", true)
    }
}

macro_rules! brackets {
    ($($trait:ident::$method:ident($($name:ident)?) => $add:ident;)*) => {$(
        impl ser::$trait for Brackets<'_> {
            type Ok = ();
            type Error = fmt::Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &str,)? value: &T) -> Written {
                self.$add($($name,)? value)
            }

            fn end(self) -> Written {
                self.close()
            }
        }
    )*};
}
brackets! {
    SerializeSeq::serialize_element() => item;
    SerializeTuple::serialize_element() => item;
    SerializeTupleVariant::serialize_field() => item;
    SerializeStruct::serialize_field(name) => field;
    SerializeStructVariant::serialize_field(name) => field;
}

impl ser::SerializeMap for Brackets<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written {
        self.item(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written {
        self.printer.text.push(b':');
        value.serialize(&mut *self.printer)
    }

    fn end(self) -> Written {
        self.close()
    }
}
