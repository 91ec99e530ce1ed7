//! The machine's 27 instructions.

macro_rules! opcodes {
    ($($variant:ident = $number:literal, $name:literal, $size:literal;)*) => {
        /// An instruction, without its operand.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode {
            $($variant = $number,)*
        }

        impl Opcode {
            #[inline]
            pub fn from_word(word: i32) -> Option<Opcode> {
                match word {
                    $($number => Some(Opcode::$variant),)*
                    _ => None,
                }
            }

            pub fn from_name(name: &str) -> Option<Opcode> {
                match name {
                    $($name => Some(Opcode::$variant),)*
                    _ => None,
                }
            }

            /// Its name in listings.
            pub fn name(self) -> &'static str {
                match self {
                    $(Opcode::$variant => $name,)*
                }
            }

            /// How many words it takes: two if it has an operand.
            pub fn size(self) -> usize {
                match self {
                    $(Opcode::$variant => $size,)*
                }
            }
        }
    };
}

opcodes! {
    Push = 0, "PUSH", 2;
    PushIndirect = 1, "PUSH*", 1;
    PushNumber = 2, "PUSH=", 2;
    Pop = 3, "POP", 2;
    PopIndirect = 4, "POP*", 1;
    Discard = 5, "POP=", 1;
    Add = 10, "ADD", 1;
    Subtract = 11, "SUB", 1;
    Multiply = 12, "MUL", 1;
    Divide = 13, "DIV", 1;
    Jump = 20, "JUMP", 2;
    JumpIfZero = 21, "JZERO", 2;
    JumpIfNotZero = 22, "JNZERO", 2;
    JumpIfPositive = 23, "JGTZ", 2;
    JumpIfNotNegative = 24, "JGEZ", 2;
    JumpIfNegative = 25, "JLTZ", 2;
    JumpIfNotPositive = 26, "JLEZ", 2;
    JumpIndirect = 27, "JUMP*", 1;
    Input = 30, "INPUT", 1;
    Output = 31, "OUTPUT", 1;
    OutputChar = 32, "OUTPUTCH", 1;
    MoveStackPointer = 33, "MOVESP", 1;
    PushProgramCounter = 34, "PUSHPC", 1;
    PushStackPointer = 35, "PUSHSP", 1;
    PushSize = 36, "PUSHSIZE", 1;
    InputChar = 37, "INPUTCH", 1;
    Halt = 50, "HALT", 1;
}
