; Floats as text, with the fewest digits that read back. Before Java 19, toString sometimes gives more.

.method static $textOfFloat(F)Ljava/lang/String;
    fload 0
    invokestatic java/lang/Float/toString(F)Ljava/lang/String;
    fload 0
    f2d
    bipush 6
    invokestatic $shorten(Ljava/lang/String;DI)Ljava/lang/String;
    areturn
.end method

.method static $textOfDouble(D)Ljava/lang/String;
    dload 0
    invokestatic java/lang/Double/toString(D)Ljava/lang/String;
    dload 0
    bipush 15
    invokestatic $shorten(Ljava/lang/String;DI)Ljava/lang/String;
    areturn
.end method

; Takes what toString gave, the value, and the number of digits up to which two decimals never read as the same
; value: 6 for a float and 15 for a double. Near zero that does not hold, so there the search starts at 2 digits.
.method static $shorten(Ljava/lang/String;DI)Ljava/lang/String;
    dload 1
    dconst_0
    dcmpl
    ifeq Keep
    dload 1
    dload 1
    dsub
    dconst_0
    dcmpl
    ifne Keep
    iconst_2
    istore 4
    dload 1
    invokestatic java/lang/Math/abs(D)D
    ldc2_w 1.0E-37
    dcmpg
    iflt Search
    iload 3
    istore 4
    aload 0
    invokevirtual java/lang/String/length()I
    iload 3
    iconst_1
    iadd
    if_icmpgt Search
Keep:
    aload 0
    areturn
Search:
    ; At a power of two, the nearest decimal may miss while the one above it fits.
    dload 1
    iload 4
    getstatic java/math/RoundingMode/HALF_EVEN Ljava/math/RoundingMode;
    iload 3
    invokestatic $roundTrip(DILjava/math/RoundingMode;I)Ljava/math/BigDecimal;
    dup
    ifnonnull Found
    pop
    dload 1
    iload 4
    getstatic java/math/RoundingMode/UP Ljava/math/RoundingMode;
    iload 3
    invokestatic $roundTrip(DILjava/math/RoundingMode;I)Ljava/math/BigDecimal;
    dup
    ifnonnull Found
    pop
    iinc 4 1
    goto Search
Found:
    invokestatic $notation(Ljava/math/BigDecimal;)Ljava/lang/String;
    areturn
.end method

; The value rounded to so many digits, or null if that reads back as another value.
.method static $roundTrip(DILjava/math/RoundingMode;I)Ljava/math/BigDecimal;
    new java/math/BigDecimal
    dup
    dload 0
    new java/math/MathContext
    dup
    iload 2
    aload 3
    invokespecial java/math/MathContext/<init>(ILjava/math/RoundingMode;)V
    invokespecial java/math/BigDecimal/<init>(DLjava/math/MathContext;)V
    dup
    astore 5
    invokevirtual java/math/BigDecimal/toString()Ljava/lang/String;
    iload 4
    bipush 6
    if_icmpeq Single
    invokestatic java/lang/Double/parseDouble(Ljava/lang/String;)D
    goto Compare
Single:
    invokestatic java/lang/Float/parseFloat(Ljava/lang/String;)F
    f2d
Compare:
    dload 0
    dcmpl
    ifne Differs
    aload 5
    areturn
Differs:
    aconst_null
    areturn
.end method

; Plain from 0.001 to 9999999, and otherwise with an exponent.
.method static $notation(Ljava/math/BigDecimal;)Ljava/lang/String;
    aload 0
    invokevirtual java/math/BigDecimal/precision()I
    aload 0
    invokevirtual java/math/BigDecimal/scale()I
    isub
    iconst_1
    isub
    istore 1
    iload 1
    bipush -3
    if_icmplt Scientific
    iload 1
    bipush 7
    if_icmpge Scientific
    aload 0
    invokestatic $withPoint(Ljava/math/BigDecimal;)Ljava/lang/String;
    areturn
Scientific:
    aload 0
    iload 1
    invokevirtual java/math/BigDecimal/movePointLeft(I)Ljava/math/BigDecimal;
    invokestatic $withPoint(Ljava/math/BigDecimal;)Ljava/lang/String;
    ldc "E"
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    iload 1
    invokestatic java/lang/String/valueOf(I)Ljava/lang/String;
    invokevirtual java/lang/String/concat(Ljava/lang/String;)Ljava/lang/String;
    areturn
.end method

.method static $withPoint(Ljava/math/BigDecimal;)Ljava/lang/String;
    aload 0
    invokevirtual java/math/BigDecimal/stripTrailingZeros()Ljava/math/BigDecimal;
    dup
    invokevirtual java/math/BigDecimal/scale()I
    iconst_1
    invokestatic java/lang/Math/max(II)I
    invokevirtual java/math/BigDecimal/setScale(I)Ljava/math/BigDecimal;
    invokevirtual java/math/BigDecimal/toPlainString()Ljava/lang/String;
    areturn
.end method
