using System.Buffers.Binary;
using System.IO.Hashing;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Triggers;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>A surface controller with the protocol of firmware-protocol/.</summary>
public sealed partial class SimulatedController : ScpiDevice, ISimulatedSurface
{
    private const double LongestWait = 10;

    private readonly TriggerCable? _cable;
    private readonly Setting<double> _settling;
    private readonly Action<ScpiCall> _check;
    private readonly Watchdog _watchdog;
    private double _biasLimit;
    private double _ramp;
    private uint _latches;

    /// <summary>A controller with all elements at level 0.</summary>
    /// <param name="cable">Its trigger leads, if they are wired.</param>
    public SimulatedController(ControllerBoard board, TriggerCable? cable = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(board.Rows, board.Columns), 1, nameof(board));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(
            (long)board.Rows * board.Columns,
            Surface.MaxElements,
            nameof(board)
        );
        ArgumentOutOfRangeException.ThrowIfNotEqual(
            board.Levels,
            Math.Clamp(board.Levels, 2, Surface.MaxLevels),
            nameof(board)
        );
        Board = board;
        _cable = cable;
        _biasLimit = board.FullScale.Volts;
        Pattern = Pattern.Uniform(board.Elements, 0);
        _watchdog = new Watchdog(this, Trip);

        Query("SYSTem:CAPability?", () =>
            Invariant(
                $"1,{board.Rows},{board.Columns},{board.Levels},{board.ListCapacity},{board.Settling.TotalSeconds:F6},{board.FullScale.Volts:F6},0.000001,1"
            )
        );
        Query("SYSTem:BOOT?", () => Integer(Boots));
        Handle("SYSTem:BOOT", call =>
            Require(call.Expect(1).Integer(0, 0, uint.MaxValue) == Boots, ScpiError.BootCount)
        );
        Handle("SYSTem:CHECk?", _check = Check);
        Handle("SYSTem:WATChdog", call =>
            _watchdog.Arm(TimeSpan.FromSeconds(Math.Round(call.Expect(1).Number(0, 0, 1000), 3)))
        );
        Query("SYSTem:WATChdog?", () => Invariant($"{_watchdog.Period.TotalSeconds:F3}"));

        Handle("PATTern[:DATA]", call => Apply(call, board.Unpack(Payload(call.Expect(1).Block(0), 1).Span)));
        Handle("PATTern[:DATA]?", call => call.Expect(0).ReplyBlock(WithCrc(board.Pack(Pattern))));
        Handle("PATTern:FILL", call => Apply(call, Pattern.Uniform(board.Elements, Level(call.Expect(1), 0))));
        Handle("PATTern:ELEMent", SetElement);
        Handle("PATTern:ELEMent?", call => call.Expect(1).Reply(Integer(Pattern[Element(call)])));
        _settling = Setting(
            "PATTern:SETTling",
            board.Settling.TotalSeconds,
            call => IdleMicro(call, LongestWait),
            Micro
        );

        Handle("BIAS:LIMit", SetBiasLimit);
        Query("BIAS:LIMit?", () => Micro(_biasLimit));
        Handle("BIAS:RAMP", call => _ramp = IdleMicro(call, LongestWait));
        Query("BIAS:RAMP?", () => Micro(_ramp));
        (_stepping, _dwell) = AddListCommands();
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

    private int HighestLevel => (int)((decimal)_biasLimit * (Board.Levels - 1) / (decimal)Board.FullScale.Volts);

    internal override void Heard() => _watchdog.Feed();

    private protected override bool Skips(ScpiCall call, Action<ScpiCall> handler) =>
        call.FirstError != 0 && handler != _check;

    // The limits and the watchdog outlast *RST.
    private protected override void Preset()
    {
        GoSafe();
        base.Preset();
    }

    private protected override void PowerOn()
    {
        base.PowerOn();
        _watchdog.Arm(TimeSpan.Zero);
        _memory.Clear();
        _biasLimit = Board.FullScale.Volts;
        _ramp = 0;
        _latches = 0;
        _player = null;
    }

    private static string Micro(double value) => Invariant($"{value:F6}");

    private static void Require(bool condition, int error)
    {
        if (!condition)
        {
            throw new ScpiException(error);
        }
    }

    private static byte[] WithCrc(byte[] packed)
    {
        byte[] payload = [.. packed, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(payload.AsSpan(packed.Length), Crc32.HashToUInt32(packed));
        return payload;
    }

    /// <summary>The packed patterns of a block that holds from one to that many.</summary>
    private ReadOnlyMemory<byte> Payload(ReadOnlyMemory<byte> block, int most)
    {
        Require(
            Math.DivRem(block.Length - 4, Board.PatternBytes) is ( >= 1 and var count, 0) && count <= most,
            ScpiError.InvalidBlock
        );
        Require(
            Crc32.HashToUInt32(block.Span[..^4]) == BinaryPrimitives.ReadUInt32BigEndian(block.Span[^4..]),
            ScpiError.BlockCrc
        );
        return block[..^4];
    }

    private int Element(ScpiCall call) => (int)call.Integer(0, 0, Board.Elements - 1);

    private ushort Level(ScpiCall call, int index) => (ushort)call.Integer(index, 0, Board.Levels - 1);

    /// <summary>A setting in millionths that cannot change while a list runs.</summary>
    private double IdleMicro(ScpiCall call, double max)
    {
        var value = Math.Round(call.Expect(1).Number(0, 0, max), 6);
        RequireNoList();
        return value;
    }

    private Pattern Allowed(Pattern pattern)
    {
        Require(!pattern.Levels.ContainsAnyExceptInRange((ushort)0, (ushort)(Board.Levels - 1)), ScpiError.OutOfRange);
        Require(!pattern.Levels.ContainsAnyExceptInRange((ushort)0, (ushort)HighestLevel), ScpiError.BiasLimit);
        return pattern;
    }

    private void Check(ScpiCall call)
    {
        call.Expect(0, 1)
            .Reply(Invariant($"{call.FirstError},{Boots},{_latches},{Crc32.HashToUInt32(call.Received)},"));
        call.Append(Integer(Crc32.HashToUInt32(call.Replied)));
    }

    private void SetElement(ScpiCall call)
    {
        var levels = Pattern.Levels.ToArray();
        levels[Element(call.Expect(2))] = Level(call, 1);
        Apply(call, new Pattern(levels));
    }

    private void SetBiasLimit(ScpiCall call)
    {
        _biasLimit = IdleMicro(call, Math.Round(Board.FullScale.Volts, 6));
        if (Pattern.Levels.ContainsAnyExceptInRange((ushort)0, (ushort)HighestLevel))
        {
            GoSafe();
        }
    }

    private void Apply(ScpiCall call, Pattern pattern)
    {
        Allowed(pattern);
        _player?.Stop();
        Latch(pattern);
        Occupy(_ramp + _settling);
        WaitUntilIdle(call);
    }

    private void Latch(Pattern pattern)
    {
        Pattern = pattern;
        _latches = _latches + 1;
        Latched?.Invoke(pattern);
    }

    private void GoSafe()
    {
        _player?.Stop();
        Latch(Pattern.Uniform(Board.Elements, 0));
    }

    private void Trip()
    {
        GoSafe();
        Status.Report(ScpiError.Watchdog);
    }
}
