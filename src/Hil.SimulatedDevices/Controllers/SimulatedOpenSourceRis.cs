using Hil.Core.Surfaces;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>
/// The OpenSourceRIS board, firmware 1.1. It answers a bad command with silence, and hears nothing while it boots.
/// </summary>
public sealed class SimulatedOpenSourceRis : SimulatedDevice, ISimulatedSurface
{
    private const int MaxLineLength = 100;

    private static readonly ControllerBoard Board = new(16, 16, 2);
    private static readonly TimeSpan BootTime = TimeSpan.FromMilliseconds(500);

    private ITimer? _bootTimer;

    /// <summary>A board with all elements off.</summary>
    public SimulatedOpenSourceRis() => SerialNumber = "7";

    /// <inheritdoc/>
    public event Action<Pattern>? Latched;

    /// <inheritdoc/>
    public Pattern Pattern { get; private set; } = Pattern.Uniform(Board.Elements, 0);

    /// <inheritdoc/>
    public override bool IsSerial => true;

    private bool IsBooting => _bootTimer is not null;

    private protected override Intake Open(Client client) =>
        new LineBuffer(this, MaxLineLength, Execute) { Intercept = _ => IsBooting }.Receive;

    private protected override void PowerOn()
    {
        Latch(Pattern.Uniform(Board.Elements, 0));
        _bootTimer?.Dispose();
        if (ModelsTime)
        {
            _bootTimer = Clock.CreateTimer(_ => FinishBooting(), null, BootTime, Timeout.InfiniteTimeSpan);
        }
        else
        {
            FinishBooting();
        }
    }

    private static bool IsPatternInHex(string digits) =>
        digits.Length == 2 * Board.PatternBytes && digits.All(char.IsAsciiHexDigit);

    private void FinishBooting()
    {
        lock (Gate)
        {
            _bootTimer = null;
            Print(
                "\nOpen Source RIS\nFirmware version: 1.1\nSerial no.: "
                    + $"{SerialNumber}\nRow count: 16\nColumn count: 16\n\n#READY!\n"
            );
        }
    }

    private void Execute(string line)
    {
        switch (line.ToUpperInvariant())
        {
            case ['!', '0', 'X', .. var digits] when IsPatternInHex(digits):
                Latch(Board.Unpack(Convert.FromHexString(digits)));
                Print("#OK\n");
                break;
            case "?PATTERN":
                Print($"#0X{Convert.ToHexString(Board.Pack(Pattern))}\n");
                break;
            case "?VEXT":
                Print("#09.14 V\n");
                break;
            case "?SERIALNO":
                Print($"#SerNo: {SerialNumber,3}\n");
                break;
            case "!RESET":
                Reset();
                break;
        }
    }

    private void Latch(Pattern pattern)
    {
        Pattern = pattern;
        Latched?.Invoke(pattern);
    }
}
