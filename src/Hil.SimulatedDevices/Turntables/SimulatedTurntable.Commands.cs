using System.Globalization;
using System.Text.RegularExpressions;

namespace Hil.SimulatedDevices.Turntables;

// The system commands and the G-code.
public sealed partial class SimulatedTurntable
{
    private const int Ok = 0;
    private const int ErrorLetterExpected = 1;
    private const int ErrorBadNumber = 2;
    private const int ErrorBadSystemCommand = 3;
    private const int ErrorHomingDisabled = 5;
    private const int ErrorNotIdle = 8;
    private const int ErrorLocked = 9;
    private const int ErrorLineTooLong = 11;
    private const int ErrorUnsupported = 20;
    private const int ErrorNoFeedRate = 22;

    // G-codes, and the L word with which G10 sets the work position.
    private const int RapidMove = 0;
    private const int LinearMove = 1;
    private const int Dwell = 4;
    private const int SetStoredOffset = 10;
    private const int MetricUnits = 21;
    private const int AbsoluteMode = 90;
    private const int RelativeMode = 91;
    private const int SetTemporaryOffset = 92;
    private const int FromWorkPosition = 20;

    // G54 outlives a restart, and G92 as a rule does not.
    private AxisPoint _storedOffset;
    private AxisPoint _temporaryOffset;

    private bool _relative;
    private double _feed;

    private AxisPoint WorkOffset => _storedOffset + _temporaryOffset;

    /// <summary>GRBL's error number, 0 for "ok", or null when the line is not to be answered now.</summary>
    private int? Execute(string text) =>
        text.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant() switch
        {
            _ when text.Length > LongestLine => ErrorLineTooLong,
            "" => Ok,
            ['$', ..] when IsMoving => ErrorNotIdle,
            ['$', .. var command] => ExecuteSystem(command),
            _ when _state == State.Locked => ErrorLocked,
            var line => ExecuteGCode(line),
        };

    private int? ExecuteSystem(string command)
    {
        switch (command)
        {
            case "I":
                Print($"[VER:{Build.Version}:{SerialNumber}]\r\n[OPT:V,15,128]\r\n");
                return Ok;
            case "$":
                Print(Build.ListSettings());
                return Ok;
            case "H" when Build.Homes:
                StartHoming();
                return null;
            case "X":
                _state = State.Ready;
                return Ok;
            case "H":
                return ErrorHomingDisabled;
            default:
                return ErrorBadSystemCommand;
        }
    }

    private int? ExecuteGCode(string line)
    {
        var matches = Word().Matches(line);
        if (matches.Sum(match => match.Length) != line.Length)
        {
            return char.IsAsciiLetter(line[0]) ? ErrorBadNumber : ErrorLetterExpected;
        }

        var words = matches.ToLookup(
            match => match.Value[0],
            match => double.Parse(match.ValueSpan[1..], CultureInfo.InvariantCulture)
        );
        if (!IsSupported(words))
        {
            return ErrorUnsupported;
        }

        var codes = words['G'].ToHashSet();
        var hasAxes = words.Contains('X') || words.Contains('Y');
        var waitsForMotion = hasAxes || codes.Contains(Dwell);
        if (waitsForMotion && (!FinishMotion() || _state != State.Ready))
        {
            return null;
        }

        _relative = codes.Contains(RelativeMode) || (_relative && !codes.Contains(AbsoluteMode));
        _feed = words['F'].LastOrDefault(_feed);
        if (codes.Contains(SetStoredOffset) || codes.Contains(SetTemporaryOffset))
        {
            SetWorkPosition(words, isStored: codes.Contains(SetStoredOffset));
            return Ok;
        }

        if (!hasAxes)
        {
            return Ok;
        }

        return codes.Contains(LinearMove) && _feed <= 0 ? ErrorNoFeedRate : Move(words);
    }

    private static bool IsSupported(ILookup<char, double> words)
    {
        var hasKnownLetters = words.All(word => "GXYFPL".Contains(word.Key, StringComparison.Ordinal));
        var pairsG10WithL20 = words['G'].Contains(SetStoredOffset) == words['L'].Contains(FromWorkPosition);
        return hasKnownLetters && words['G'].All(IsSupportedCode) && pairsG10WithL20;
    }

    private static bool IsSupportedCode(double code) =>
        code is RapidMove or LinearMove or Dwell
        || code is SetStoredOffset or SetTemporaryOffset
        || code is MetricUnits or AbsoluteMode or RelativeMode;

    private static AxisPoint AxesOf(ILookup<char, double> words, AxisPoint otherwise) =>
        new(words['X'].LastOrDefault(otherwise.X), words['Y'].LastOrDefault(otherwise.Y));

    private static double ToWholeSteps(double degrees) =>
        Math.Round(degrees * TableBuild.StepsPerDegree) / TableBuild.StepsPerDegree;

    private void SetWorkPosition(ILookup<char, double> words, bool isStored)
    {
        var work = MachinePosition - WorkOffset;
        var change = work - AxesOf(words, work);
        if (isStored)
        {
            _storedOffset += change;
        }
        else
        {
            _temporaryOffset += change;
        }

        _reportCount = 0;
    }

    private int? Move(ILookup<char, double> words)
    {
        var machine = _relative
            ? MachinePosition + AxesOf(words, default)
            : AxesOf(words, MachinePosition - WorkOffset) + WorkOffset;
        if (Build.HasSoftLimits && !Build.IsInTravel(machine))
        {
            RaiseAlarm(AlarmSoftLimit);
            return null;
        }

        var target = machine + _machineZero;
        StartMove(new AxisPoint(ToWholeSteps(target.X), ToWholeSteps(target.Y)));
        return Ok;
    }

    [GeneratedRegex(@"[A-Z][+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")]
    private static partial Regex Word();
}
