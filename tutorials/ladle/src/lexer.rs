use lcc::framework::syntax::Lexeme;

lcc::framework::tokens! {
    Recipe = "recipe", Serve = "serve", Take = "take", Say = "say", Taste = "taste",
    If = "if", Else = "else", While = "while", Do = "do", Done = "done",
    Plus = "+", Minus = "-", Times = "*", Divide = "/", Less = "<", Greater = ">", Equals = "=",
    Open = "(", Close = ")", Comma = ",", Stop = ".",
}

plex::lexer! {
    pub(crate) fn next_lexeme(text) -> Lexeme;

    r"[a-zA-Z][a-zA-Z0-9]*" => Lexeme::Word,
    r"[0-9]+" => Lexeme::Integer,
    r#""[^"\n]*""# => Lexeme::Text(Ok(text.trim_matches('"').into())),
    r#""[^"\n]*"# => Lexeme::Unclosed,
    r"#[^\n]*" => Lexeme::Comment,
    r"[\-+*/<>=(),.]" => Lexeme::Symbol,
}
