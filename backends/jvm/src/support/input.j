; Reading, in UTF-8 whatever the locale.

.field static $input Ljava/io/BufferedReader;
; The current line, with LF as its end, and how much of it has been read.
.field static $line Ljava/lang/String;
.field static $column I

.method static $readInt()I
    invokestatic $readWord()Ljava/lang/String;
    astore 0
    aload 0
    invokestatic $parseInt(Ljava/lang/String;)Ljava/lang/Integer;
    dup
    ifnull Invalid
    invokevirtual java/lang/Integer/intValue()I
    ireturn
Invalid:
    ldc "{R010}"
    aload 0
    aconst_null
    aconst_null
    invokestatic $format(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;
    invokestatic $fault(Ljava/lang/String;)Ljava/lang/RuntimeException;
    athrow
.end method

; Null for what is no integer. The trip through ASCII keeps out the digits of other scripts.
.method static $parseInt(Ljava/lang/String;)Ljava/lang/Integer;
Parse:
    new java/lang/String
    dup
    aload 0
    getstatic java/nio/charset/StandardCharsets/US_ASCII Ljava/nio/charset/Charset;
    invokevirtual java/lang/String/getBytes(Ljava/nio/charset/Charset;)[B
    getstatic java/nio/charset/StandardCharsets/UTF_8 Ljava/nio/charset/Charset;
    invokespecial java/lang/String/<init>([BLjava/nio/charset/Charset;)V
    invokestatic java/lang/Integer/valueOf(Ljava/lang/String;)Ljava/lang/Integer;
    areturn
Invalid:
    aconst_null
    areturn
    .catch java/lang/NumberFormatException from Parse to Invalid using Invalid
.end method

; Skips white space and reads up to the next. If the rest of that line is blank, it is consumed too.
.method static $readWord()Ljava/lang/String;
Skip:
    invokestatic $readChar()C
    invokestatic $isSpace(C)Z
    ifne Skip
    getstatic $column I
    iconst_1
    isub
    istore 0
    iload 0
    iconst_0
    invokestatic $skip(IZ)I
    dup
    istore 1
    putstatic $column I
    iload 1
    iconst_1
    invokestatic $skip(IZ)I
    getstatic $line Ljava/lang/String;
    invokevirtual java/lang/String/length()I
    if_icmplt Done
    getstatic $line Ljava/lang/String;
    invokevirtual java/lang/String/length()I
    putstatic $column I
Done:
    getstatic $line Ljava/lang/String;
    iload 0
    iload 1
    invokevirtual java/lang/String/substring(II)Ljava/lang/String;
    areturn
.end method

; The column after the run of spaces, or of other units, that starts at a column.
.method static $skip(IZ)I
Next:
    iload 0
    getstatic $line Ljava/lang/String;
    invokevirtual java/lang/String/length()I
    if_icmpge Done
    getstatic $line Ljava/lang/String;
    iload 0
    invokevirtual java/lang/String/charAt(I)C
    invokestatic $isSpace(C)Z
    iload 1
    if_icmpne Done
    iinc 0 1
    goto Next
Done:
    iload 0
    ireturn
.end method

.method static $isSpace(C)Z
    iload 0
    bipush 32
    if_icmpeq Yes
    iload 0
    bipush 9
    if_icmplt No
    iload 0
    bipush 13
    if_icmpgt No
Yes:
    iconst_1
    ireturn
No:
    iconst_0
    ireturn
.end method

.method static $readChar()C
    invokestatic $currentLine()Ljava/lang/String;
    getstatic $column I
    dup
    iconst_1
    iadd
    putstatic $column I
    invokevirtual java/lang/String/charAt(I)C
    ireturn
.end method

.method static $readLine()Ljava/lang/String;
    invokestatic $currentLine()Ljava/lang/String;
    getstatic $column I
    getstatic $line Ljava/lang/String;
    invokevirtual java/lang/String/length()I
    dup
    putstatic $column I
    iconst_1
    isub
    invokevirtual java/lang/String/substring(II)Ljava/lang/String;
    areturn
.end method

; Goes on to the next line if this one is used up.
.method static $currentLine()Ljava/lang/String;
    getstatic $line Ljava/lang/String;
    ifnull Next
    getstatic $column I
    getstatic $line Ljava/lang/String;
    invokevirtual java/lang/String/length()I
    if_icmplt Done
Next:
    invokestatic $nextLine()Ljava/lang/String;
    dup
    ifnonnull Found
    ldc "{R011}"
    invokestatic $fault(Ljava/lang/String;)Ljava/lang/RuntimeException;
    athrow
Found:
    ldc "\n"
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    putstatic $line Ljava/lang/String;
    iconst_0
    putstatic $column I
Done:
    getstatic $line Ljava/lang/String;
    areturn
.end method

; Null at the end of the input, and when it cannot be read.
.method static $nextLine()Ljava/lang/String;
Start:
    getstatic $input Ljava/io/BufferedReader;
    ifnonnull Read
    new java/io/BufferedReader
    dup
    new java/io/InputStreamReader
    dup
    getstatic java/lang/System/in Ljava/io/InputStream;
    getstatic java/nio/charset/StandardCharsets/UTF_8 Ljava/nio/charset/Charset;
    invokespecial java/io/InputStreamReader/<init>(Ljava/io/InputStream;Ljava/nio/charset/Charset;)V
    invokespecial java/io/BufferedReader/<init>(Ljava/io/Reader;)V
    dup
    astore 0
    putstatic $input Ljava/io/BufferedReader;
    invokestatic $askForInput()V
    invokestatic $flush()V
    ; Skip a byte-order mark.
    aload 0
    iconst_1
    invokevirtual java/io/BufferedReader/mark(I)V
    aload 0
    invokevirtual java/io/BufferedReader/read()I
    dup
    istore 1
    iflt End
    iload 1
    ldc 65279
    if_icmpeq Read
    aload 0
    invokevirtual java/io/BufferedReader/reset()V
Read:
    getstatic $input Ljava/io/BufferedReader;
    invokevirtual java/io/BufferedReader/ready()Z
    ifne Ready
    invokestatic $flush()V
Ready:
    getstatic $input Ljava/io/BufferedReader;
    invokevirtual java/io/BufferedReader/readLine()Ljava/lang/String;
    areturn
Failed:
    pop
End:
    aconst_null
    areturn
    .catch java/io/IOException from Start to Failed using Failed
.end method
