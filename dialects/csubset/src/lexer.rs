//! The tokens of the C subset.

use lcc_framework::syntax::Lexeme;

lcc_framework::tokens! {
    Int = "int", Boolean = "boolean", True = "true", False = "false", Print = "print",
    If = "if", Else = "else", While = "while", Do = "do", Break = "break", Continue = "continue",
    Plus = "+", Minus = "-", Times = "*", Divide = "/", Mod = "%", And = "&&", Or = "||", Not = "!",
    Eq = "==", Neq = "!=", Lt = "<", Le = "<=", Gt = ">", Ge = ">=", Assign = "=",
    LParen = "(", RParen = ")", LBrack = "[", RBrack = "]", LBrace = "{", RBrace = "}", Semicolon = ";",
}

plex::lexer! {
    pub(crate) fn next_lexeme(_text) -> Lexeme;

    r"[a-zA-Z][a-zA-Z0-9]*" => Lexeme::Word,
    r"[0-9]+" => Lexeme::Integer,
    r"//[^\n]*" => Lexeme::Comment.gated("comments"),
    r"/\*" => Lexeme::CommentUntil("*/".into()).gated("comments"),
    r"[\-+*/%!=<>()\[\]{};]|[=!<>]=|\&\&|\|\|" => Lexeme::Symbol,
}
