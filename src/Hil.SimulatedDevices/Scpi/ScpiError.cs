namespace Hil.SimulatedDevices.Scpi;

/// <summary>Ends a command with an entry in the error queue.</summary>
internal sealed class ScpiException(int code) : Exception(ScpiError.Text(code))
{
    public int Code => code;
}

internal static class ScpiError
{
    public const int Syntax = -102,
        DataType = -104,
        ParameterNotAllowed = -108,
        MissingParameter = -109,
        UndefinedHeader = -113,
        SuffixOutOfRange = -114,
        InvalidBlock = -161;
    public const int TriggerIgnored = -211,
        InitIgnored = -213,
        SettingsConflict = -221,
        OutOfRange = -222,
        IllegalValue = -224,
        StaleData = -230,
        FileNotFound = -256;
    public const int QueueOverflow = -350,
        InputOverrun = -363,
        QueryInterrupted = -410;
    public const int BlockCrc = 101,
        BootCount = 102,
        BiasLimit = 103,
        Watchdog = 104,
        ListCrc = 105;

    /// <summary>After one of these the rest of the message is not read.</summary>
    public static bool IsCommandError(int code) => code is <= -100 and > -200;

    /// <summary>The bit of the event status register that the error sets.</summary>
    public static int EventBit(int code) =>
        (-code / 100) switch
        {
            1 => 32,
            2 => 16,
            4 => 4,
            _ => 8,
        };

    public static string Text(int code) =>
        code switch
        {
            0 => "No error",
            Syntax => "Syntax error",
            DataType => "Data type error",
            ParameterNotAllowed => "Parameter not allowed",
            MissingParameter => "Missing parameter",
            UndefinedHeader => "Undefined header",
            SuffixOutOfRange => "Header suffix out of range",
            InvalidBlock => "Invalid block data",
            TriggerIgnored => "Trigger ignored",
            InitIgnored => "Init ignored",
            SettingsConflict => "Settings conflict",
            OutOfRange => "Data out of range",
            IllegalValue => "Illegal parameter value",
            StaleData => "Data corrupt or stale",
            FileNotFound => "File name not found",
            QueueOverflow => "Queue overflow",
            InputOverrun => "Input buffer overrun",
            QueryInterrupted => "Query interrupted",
            BlockCrc => "Block CRC mismatch",
            BootCount => "Boot count differs",
            BiasLimit => "Above the bias limit",
            Watchdog => "Watchdog tripped",
            ListCrc => "List CRC mismatch",
            _ => "Error",
        };
}
