using System.Globalization;
using System.Text.RegularExpressions;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Turntables;

/// <summary>
/// A table on GRBL 1.1, with theta on X and phi on Y. "ok" means only that a move is queued, the work offset comes with every
/// tenth report, and after a power cycle it counts from wherever it stands.
/// </summary>
public sealed partial class SimulatedTurntable : SimulatedDevice
{
    private const int LongestLine = 79;
    private const double StepsPerDegree = 1000,
        MaxFeed = 21_600;

    private readonly bool _homes;
    private readonly Queue<string> _lines = new();
    private (double X, double Y) _machineZero,
        _resting,
        _offset;
    private GrblMotion? _motion,
        _held;
    private ITimer? _dwelling;
    private bool _holding,
        _alarm,
        _relative;
    private double _feed;
    private int _reports;

    /// <param name="homes">It has limit switches, and starts locked until it is homed.</param>
    public SimulatedTurntable(bool homes = false) => _alarm = _homes = homes;

    /// <summary>Where the table really points, whatever GRBL believes. Theta may be negative.</summary>
    public Direction Direction
    {
        get
        {
            // No lock, so that the physics may ask from under any other.
            var machine = Machine;
            return Direction.FromDegrees(_machineZero.X + machine.X, _machineZero.Y + machine.Y);
        }
    }

    public bool IsMoving => _motion is { } motion && (motion.Duration is null || motion.Left(Clock) > TimeSpan.Zero);

    public override bool IsSerial => true;

    private (double X, double Y) Machine => _motion?.At(Clock) ?? _resting;

    private protected override Intake Open(Client client)
    {
        LineBuffer? buffer = null;
        buffer = new LineBuffer(this, LongestLine, Queue) { CarriageReturnEndsLine = true, Intercept = next => RealTime(next, buffer!) };
        return buffer.Take;
    }

    private protected override void PowerOn()
    {
        Restart();
        (_machineZero, _resting, _alarm) = ((_machineZero.X + _resting.X, _machineZero.Y + _resting.Y), default, _homes);
    }

    private void Restart()
    {
        _dwelling?.Dispose();
        _lines.Clear();
        (_resting, _motion, _held, _dwelling, _holding, _relative, _offset, _feed, _reports) = (
            Machine,
            null,
            null,
            null,
            false,
            false,
            default,
            0,
            0
        );
        Print("\r\nGrbl 1.1h ['$' for help]\r\n");
    }

    private bool RealTime(byte next, LineBuffer buffer)
    {
        switch (next)
        {
            case (byte)'?':
                Report();
                return true;
            case (byte)'!' when !_alarm && !_holding:
                (_resting, _held, _motion, _holding) = (Machine, _motion, null, true);
                return true;
            case (byte)'~' when _holding:
                _holding = false;
                Go(_held?.To ?? _resting);
                Resume();
                return true;
            case 0x18:
                _alarm |= IsMoving;
                Print(IsMoving ? "ALARM:3\r\n" : "");
                buffer.Clear();
                Restart();
                return true;
            default:
                return next is (byte)'!' or (byte)'~' or >= 0x80;
        }
    }

    private void Report()
    {
        var offset = _reports++ % 10 == 0 ? Invariant($"|WCO:{_offset.X:F3},{_offset.Y:F3},0.000") : "";
        Print(
            Invariant(
                $"<{(_alarm ? "Alarm" : _holding ? "Hold:0" : IsMoving ? "Run" : "Idle")}|MPos:{Machine.X:F3},{Machine.Y:F3},0.000|FS:0,0{offset}>\r\n"
            )
        );
        if (_motion is { Duration: null })
        {
            Arrive();
        }
    }

    private void Arrive() => (_resting, _motion) = (_motion?.To ?? _resting, null);

    private void Go((double X, double Y) to)
    {
        var from = Machine;
        var minutes = double.Hypot(to.X - from.X, to.Y - from.Y) / (_feed > 0 ? Math.Min(_feed, MaxFeed) : MaxFeed);
        _motion = new GrblMotion(from, to, Clock.GetTimestamp(), ModelsTime ? TimeSpan.FromMinutes(Math.Min(minutes, 1440)) : null);
    }

    private void Queue(string line)
    {
        // The receive buffer overflows without a word.
        if (_lines.Count < 16)
        {
            _lines.Enqueue(line);
        }

        Resume();
    }

    private void Resume()
    {
        lock (Gate)
        {
            while (!_holding && _lines.TryPeek(out var line) && Execute(line) is { } error)
            {
                _lines.Dequeue();
                Print(error == 0 ? "ok\r\n" : Invariant($"error:{error}\r\n"));
            }
        }
    }

    /// <summary>GRBL's error number, 0 for "ok", or null while the line has to wait.</summary>
    private int? Execute(string text) =>
        text.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant() switch
        {
            _ when text.Length > LongestLine => 11,
            "" => 0,
            ['$', ..] when IsMoving => 8,
            ['$', .. var command] => ExecuteSystem(command),
            _ when _alarm => 9,
            var line => ExecuteCode(line),
        };

    private int ExecuteSystem(string command)
    {
        switch (command)
        {
            case "I":
                Print($"[VER:1.1h.20190830:{SerialNumber}]\r\n[OPT:V,15,128]\r\n");
                return 0;
            case "$":
                Print(
                    Invariant(
                        $"$0=10\r\n$22={(_homes ? 1 : 0)}\r\n$100={StepsPerDegree:F3}\r\n$101={StepsPerDegree:F3}\r\n$110={MaxFeed:F3}\r\n$111={MaxFeed:F3}\r\n$120=500.000\r\n$121=500.000\r\n"
                    )
                );
                return 0;
            case "H" when _homes:
                (_machineZero, _resting, _motion, _alarm) = (default, default, null, false);
                return 0;
            case "X":
                _alarm = false;
                return 0;
            default:
                return command == "H" ? 5 : 3;
        }
    }

    private int? ExecuteCode(string line)
    {
        var matches = Word().Matches(line);
        if (matches.Sum(match => match.Length) != line.Length)
        {
            return char.IsAsciiLetter(line[0]) ? 2 : 1;
        }

        var words = matches.ToLookup(match => match.Value[0], match => double.Parse(match.ValueSpan[1..], CultureInfo.InvariantCulture));
        if (
            words.Any(word => !"GXYFP".Contains(word.Key, StringComparison.Ordinal))
            || words['G'].Any(code => code is not (0 or 1 or 4 or 21 or 90 or 91 or 92))
        )
        {
            return 20;
        }

        var hasAxes = words.Contains('X') || words.Contains('Y');
        if ((hasAxes || words['G'].Contains(4)) && !FinishMotion())
        {
            return null;
        }

        (_relative, _feed) = (words['G'].Contains(91) || (_relative && !words['G'].Contains(90)), words['F'].LastOrDefault(_feed));
        double Axis(char letter, double now, Func<double, double> given) => words.Contains(letter) ? given(words[letter].Last()) : now;
        double Target(char letter, double now, double offset) =>
            Axis(letter, now, value => Math.Round((value + (_relative ? now : offset)) * StepsPerDegree) / StepsPerDegree);
        if (words['G'].Contains(92))
        {
            (_offset, _reports) = ((Axis('X', _offset.X, x => _resting.X - x), Axis('Y', _offset.Y, y => _resting.Y - y)), 0);
        }
        else if (hasAxes && words['G'].Contains(1) && _feed <= 0)
        {
            return 22;
        }
        else if (hasAxes)
        {
            Go((Target('X', _resting.X, _offset.X), Target('Y', _resting.Y, _offset.Y)));
        }

        return 0;
    }

    private bool FinishMotion()
    {
        if (_motion?.Left(Clock) is not { Ticks: > 0 } left)
        {
            Arrive();
            return true;
        }

        _dwelling?.Dispose();
        _dwelling = Clock.CreateTimer(_ => Resume(), null, left + TimeSpan.FromMilliseconds(1), Timeout.InfiniteTimeSpan);
        return false;
    }

    [GeneratedRegex(@"[A-Z][+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")]
    private static partial Regex Word();
}
