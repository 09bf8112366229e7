namespace Hil.Drivers.Controllers;

/// <summary>The error numbers of firmware-protocol/README.md. The negative ones are SCPI's own.</summary>
internal static class ControllerError
{
    public const int None = 0;
    public const int BadCrc = 101;
    public const int WrongBoot = 102;
    public const int AboveBiasLimit = 103;
    public const int WatchdogTripped = 104;
    public const int ListChanged = 105;

    public const int DataType = -104;
    public const int ParameterNotAllowed = -108;
    public const int MissingParameter = -109;
    public const int UndefinedHeader = -113;
    public const int InvalidBlock = -161;
    public const int TriggerIgnored = -211;
    public const int SettingsConflict = -221;
    public const int OutOfRange = -222;
    public const int IllegalValue = -224;
}
