namespace Hil.SimulatedDevices.Scpi;

/// <summary>The codes and texts of the error queue. Negative codes are SCPI's, and positive ones a device's.</summary>
internal static class ScpiError
{
    public const int None = 0;

    // Command errors.
    public const int Syntax = -102;
    public const int DataType = -104;
    public const int ParameterNotAllowed = -108;
    public const int MissingParameter = -109;
    public const int UndefinedHeader = -113;
    public const int SuffixOutOfRange = -114;
    public const int InvalidBlock = -161;

    // Execution errors.
    public const int TriggerIgnored = -211;
    public const int InitIgnored = -213;
    public const int SettingsConflict = -221;
    public const int OutOfRange = -222;
    public const int IllegalValue = -224;
    public const int StaleData = -230;
    public const int FileNotFound = -256;

    // Device and query errors.
    public const int QueueOverflow = -350;
    public const int InputOverrun = -363;
    public const int QueryInterrupted = -410;

    // The surface controller's own errors.
    public const int BlockCrc = 101;
    public const int BootCount = 102;
    public const int BiasLimit = 103;
    public const int Watchdog = 104;
    public const int ListCrc = 105;

    /// <summary>After one of these the rest of the message is not read.</summary>
    public static bool IsCommandError(int code) => code is <= -100 and > -200;

    /// <summary>The bit of the event status register that the error sets.</summary>
    public static int EventBit(int code) =>
        (-code / 100) switch
        {
            1 => StandardEvents.CommandError,
            2 => StandardEvents.ExecutionError,
            4 => StandardEvents.QueryError,
            _ => StandardEvents.DeviceError,
        };

    public static string Text(int code) =>
        code switch
        {
            None => "No error",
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
