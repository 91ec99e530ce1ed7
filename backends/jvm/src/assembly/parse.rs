//! Reads the part of Jasmin that the run-time support is written in. A member without a class is one of `class`.

use super::Opcode::{self, *};
use super::descriptor::PRIMITIVE_ELEMENTS;
use super::{ACCESS_WORDS, Argument, Class, Constant, Field, Handler, Item, Label, Member, Method, OBJECT};

/// The fields and methods of `text`, or else the line that is wrong.
pub fn parse<'a>(text: &'a str, class: &str) -> Result<Class, &'a str> {
    let mut parser = Parser { class: Class::new(class, OBJECT), method: Method::default(), labels: Vec::new() };
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';')) {
        parser.line(line).ok_or(line)?;
    }
    Ok(parser.class)
}

struct Parser<'a> {
    class: Class,
    method: Method,
    labels: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn line(&mut self, line: &'a str) -> Option<()> {
        let words: Vec<&str> = line.split(' ').collect();
        let access = || ACCESS_WORDS.iter().filter(|(_, word)| words.contains(word)).map(|(flag, _)| flag).sum();
        match words[..] {
            [".field", .., name, descriptor] => {
                self.class.fields.push(Field { access: access(), name: name.into(), descriptor: descriptor.into() });
            }
            [".method", .., signature] => {
                let (name, descriptor) = signature.split_at(signature.find('(')?);
                self.method = Method::new(access(), name, descriptor);
                self.labels.clear();
            }
            [".end", "method"] => self.class.methods.push(std::mem::take(&mut self.method)),
            [".catch", class, "from", from, "to", to, "using", target] => {
                let [from, to, target] = [from, to, target].map(|name| self.label(name));
                self.method.handlers.push(Handler { class: class.into(), from, to, target });
            }
            [label] if label.ends_with(':') => {
                let label = self.label(label.strip_suffix(':')?);
                self.method.code.push(Item::Label(label));
            }
            _ => {
                let (name, argument) = line.split_once(' ').unwrap_or((line, ""));
                let opcode = Opcode::from_name(name)?;
                let argument = self.argument(opcode, argument)?;
                self.method.add_with(opcode, argument);
            }
        }
        Some(())
    }

    fn argument(&mut self, opcode: Opcode, text: &'a str) -> Option<Argument> {
        Some(match opcode {
            _ if text.is_empty() => Argument::None,
            bipush | sipush => Argument::Immediate(text.parse().ok()?),
            ldc if text.starts_with('"') => Constant::Text(unescaped(text[1..].strip_suffix('"')?)?).into(),
            ldc => Constant::Int(text.parse().ok()?).into(),
            ldc2_w => text.parse().map(Constant::Long).or(text.parse().map(Constant::Double)).ok()?.into(),
            iinc => {
                let (slot, step) = text.split_once(' ')?;
                Argument::Increment(slot.parse().ok()?, step.parse().ok()?)
            }
            new | anewarray | checkcast | instanceof => Argument::Class(text.into()),
            newarray => Argument::Elements(PRIMITIVE_ELEMENTS.iter().find(|row| row.1 == text)?.0),
            getstatic | putstatic | getfield | putfield => self.member(text.split_once(' ')?),
            invokevirtual | invokespecial | invokestatic => self.member(text.split_at(text.find('(')?)),
            _ if opcode == goto || opcode.negated().is_some() => self.label(text).into(),
            _ => Argument::Local(text.parse().ok()?),
        })
    }

    fn member(&self, (path, descriptor): (&str, &str)) -> Argument {
        let (class, name) = path.rsplit_once('/').unwrap_or((&self.class.name, path));
        Member::new(class, name, descriptor).into()
    }

    fn label(&mut self, name: &'a str) -> Label {
        self.labels.iter().position(|&known| known == name).map(Label).unwrap_or_else(|| {
            self.labels.push(name);
            self.method.new_label()
        })
    }
}

/// Replaces `\n` and `\uXXXX`.
fn unescaped(text: &str) -> Option<String> {
    let text = text.replace("\\n", "\n");
    let mut pieces = text.split("\\u");
    let mut result = pieces.next()?.to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(4)?;
        result.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
        result += rest;
    }
    Some(result)
}
