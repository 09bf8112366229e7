using System.IO.Hashing;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>A surface controller with the protocol of firmware-protocol/.</summary>
public sealed partial class SimulatedController : ScpiDevice, ISimulatedSurface
{
    private const double MaxDelaySeconds = 10;
    private const double MaxWatchdogSeconds = 1000;

    private readonly TriggerCable? _cable;
    private readonly Action<ScpiCall> _checkHandler;
    private readonly Watchdog _watchdog;
    private uint _latches;
    private double _biasLimitVolts;

    // In seconds.
    private readonly Setting<double> _settling;
    private double _ramp;

    /// <summary>A controller with all elements at level 0.</summary>
    /// <param name="cable">Its trigger leads, if they are wired.</param>
    public SimulatedController(ControllerBoard board, TriggerCable? cable = null)
    {
        Validate(board);
        Board = board;
        Pattern = Pattern.Uniform(board.Elements, 0);
        _cable = cable;
        _biasLimitVolts = board.FullScale.Volts;
        _watchdog = new Watchdog(this, OnWatchdogTrip);
        _checkHandler = Check;

        _settling = Setting("PATTern:SETTling", board.Settling.TotalSeconds, ReadDelay, FormatMillionths);
        _stepping = Setting("LIST:STEP", "TIM", ReadStepping, value => value);
        _dwell = Setting("LIST:DWELl", 0.01, ReadDelay, FormatMillionths);
        AddSystemCommands();
        AddPatternCommands();
        AddBiasCommands();
        AddListCommands();
    }

    /// <inheritdoc/>
    public event Action<Pattern>? Latched;

    /// <summary>The hardware that it stands for.</summary>
    public ControllerBoard Board { get; }

    /// <inheritdoc/>
    public Pattern Pattern { get; private set; }

    /// <inheritdoc/>
    public override bool IsSerial => true;

    internal override int LargestBlock => (Math.Max(1, Board.ListCapacity) * Board.PatternBytes) + 4096;

    internal override TimeSpan LongestGapInBlock => TimeSpan.FromMilliseconds(250);

    private protected override string Identity => $"HilTestbed,Simulated controller,{SerialNumber},1.0";

    private protected override bool TakesUnits => false;

    /// <summary>The highest level within the bias limit. In decimal, an exact limit is not rounded down.</summary>
    private int HighestLevel => (int)((decimal)_biasLimitVolts * (Board.Levels - 1) / (decimal)Board.FullScale.Volts);

    internal override void OnActivity() => _watchdog.Feed();

    // After an error, only the check of that message is still answered.
    private protected override bool ShouldSkip(ScpiCall call, Action<ScpiCall> handler) =>
        call.FirstError != ScpiError.None && handler != _checkHandler;

    // The limits and the watchdog outlast *RST.
    private protected override void Preset()
    {
        EnterSafeState();
        base.Preset();
    }

    private protected override void PowerOn()
    {
        base.PowerOn();
        _watchdog.Arm(TimeSpan.Zero);
        _listMemory.Clear();
        _biasLimitVolts = Board.FullScale.Volts;
        _ramp = 0;
        _latches = 0;
        _player = null;
    }

    private static string FormatMillionths(double value) => Invariant($"{value:F6}");

    private static void Validate(ControllerBoard board)
    {
        var elements = (long)board.Rows * board.Columns;
        var allowedLevels = Math.Clamp(board.Levels, 2, Surface.MaxLevels);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(board.Rows, board.Columns), 1, nameof(board));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(elements, Surface.MaxElements, nameof(board));
        ArgumentOutOfRangeException.ThrowIfNotEqual(board.Levels, allowedLevels, nameof(board));
    }

    private static bool HasLevelAbove(Pattern pattern, int level) =>
        pattern.Levels.ContainsAnyExceptInRange((ushort)0, (ushort)level);

    private void AddSystemCommands()
    {
        Query("SYSTem:CAPability?", Capabilities);
        Query("SYSTem:BOOT?", () => FormatInteger(BootCount));
        Handle("SYSTem:BOOT", call =>
        {
            var expected = call.Expect(1).Integer(0, 0, uint.MaxValue);
            ScpiException.ThrowIf(expected != BootCount, ScpiError.BootCount);
        });
        Handle("SYSTem:CHECk?", _checkHandler);
        Handle("SYSTem:WATChdog", call =>
        {
            var seconds = call.Expect(1).Number(0, 0, MaxWatchdogSeconds);
            _watchdog.Arm(TimeSpan.FromSeconds(Math.Round(seconds, 3)));
        });
        Query("SYSTem:WATChdog?", () => Invariant($"{_watchdog.Period.TotalSeconds:F3}"));
    }

    private void AddPatternCommands()
    {
        Handle("PATTern[:DATA]", call =>
        {
            var packed = PatternBlock.Read(call.Expect(1).Block(0), Board.PatternBytes, maxPatterns: 1);
            Apply(call, Board.Unpack(packed.Span));
        });
        Handle("PATTern[:DATA]?", call => call.Expect(0).ReplyBlock(PatternBlock.WithCrc(Board.Pack(Pattern))));
        Handle("PATTern:FILL", call => Apply(call, Pattern.Uniform(Board.Elements, ReadLevel(call.Expect(1), 0))));
        Handle("PATTern:ELEMent", SetElement);
        Handle("PATTern:ELEMent?", call => call.Expect(1).Reply(FormatInteger(Pattern[ReadElement(call)])));
    }

    private void AddBiasCommands()
    {
        Handle("BIAS:LIMit", SetBiasLimit);
        Query("BIAS:LIMit?", () => FormatMillionths(_biasLimitVolts));
        Handle("BIAS:RAMP", call => _ramp = ReadDelay(call));
        Query("BIAS:RAMP?", () => FormatMillionths(_ramp));
    }

    private string Capabilities() =>
        Invariant($"1,{Board.Rows},{Board.Columns},{Board.Levels},{Board.ListCapacity},")
        + Invariant($"{Board.Settling.TotalSeconds:F6},{Board.FullScale.Volts:F6},0.000001,1");

    private int ReadElement(ScpiCall call) => (int)call.Integer(0, 0, Board.Elements - 1);

    private ushort ReadLevel(ScpiCall call, int index) => (ushort)call.Integer(index, 0, Board.Levels - 1);

    private double ReadDelay(ScpiCall call) => ReadMillionths(call, MaxDelaySeconds);

    /// <summary>A setting with six decimals, which cannot change while a list runs.</summary>
    private double ReadMillionths(ScpiCall call, double max)
    {
        var value = Math.Round(call.Expect(1).Number(0, 0, max), 6);
        RequireNoList();
        return value;
    }

    private void RequireAllowedLevels(Pattern pattern)
    {
        ScpiException.ThrowIf(HasLevelAbove(pattern, Board.Levels - 1), ScpiError.OutOfRange);
        ScpiException.ThrowIf(HasLevelAbove(pattern, HighestLevel), ScpiError.BiasLimit);
    }

    /// <summary>Replies with the message's first error, the counters, and the CRCs of message and reply.</summary>
    private void Check(ScpiCall call)
    {
        call.Expect(0, 1);
        var messageCrc = Crc32.HashToUInt32(call.Received);
        call.Reply(Invariant($"{call.FirstError},{BootCount},{_latches},{messageCrc},"));
        var replyCrc = Crc32.HashToUInt32(call.Replied);
        call.Append(FormatInteger(replyCrc));
    }

    private void SetElement(ScpiCall call)
    {
        var levels = Pattern.Levels.ToArray();
        var element = ReadElement(call.Expect(2));
        levels[element] = ReadLevel(call, 1);
        Apply(call, new Pattern(levels));
    }

    private void SetBiasLimit(ScpiCall call)
    {
        _biasLimitVolts = ReadMillionths(call, Math.Round(Board.FullScale.Volts, 6));
        if (HasLevelAbove(Pattern, HighestLevel))
        {
            EnterSafeState();
        }
    }

    private void Apply(ScpiCall call, Pattern pattern)
    {
        RequireAllowedLevels(pattern);
        _player?.Stop();
        Latch(pattern);
        SetBusyFor(_ramp + _settling);
        WaitUntilIdle(call);
    }

    private void Latch(Pattern pattern)
    {
        Pattern = pattern;
        _latches++;
        Latched?.Invoke(pattern);
    }

    private void EnterSafeState()
    {
        _player?.Stop();
        Latch(Pattern.Uniform(Board.Elements, 0));
    }

    private void OnWatchdogTrip()
    {
        EnterSafeState();
        Status.Report(ScpiError.Watchdog);
    }
}
