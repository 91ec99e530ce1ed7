//! The tokens of the stack-machine language.

use lcc_framework::syntax::Lexeme;

lcc_framework::tokens! {
    Var = "var", Ref = "ref", New = "new", Null = "null",
    If = "if", Else = "else", While = "while", Do = "do", For = "for", Break = "break", Continue = "continue",
    Read = "read", Write = "write", WriteMsg = "writemsg", WriteLn = "writeln",
    Plus = "+", Minus = "-", Times = "*", Divide = "/", Mod = "%", Hash = "#", And = "&&", Or = "||", Not = "!",
    Eq = "==", Neq = "!=", Lt = "<", Le = "<=", Gt = ">", Ge = ">=", Assign = "=",
    LParen = "(", RParen = ")", LBrack = "[", RBrack = "]", LBrace = "{", RBrace = "}",
    Comma = ",", Semicolon = ";", Colon = ":",
}

plex::lexer! {
    pub(crate) fn next_lexeme(text) -> Lexeme;

    r"[a-zA-Z][a-zA-Z0-9]*" => Lexeme::Word,
    r"[0-9]+" => Lexeme::Integer,
    r#""[^"\n]*""# => Lexeme::Text(Ok(text[1..text.len() - 1].to_owned())),
    r#""[^"\n]*"# => Lexeme::Unclosed,
    r"//[^\n]*" => Lexeme::Comment,
    r"/\*" => Lexeme::CommentUntil("*/".into()),
    r"[\-+*/%#!=<>()\[\]{},;:]|[=!<>]=|\&\&|\|\|" => Lexeme::Symbol,
}
