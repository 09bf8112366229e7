using System.Globalization;
using UnitsNet;

namespace Hil.Drivers.Turntables;

/// <summary>A board's numbered settings, and the times and tolerances that follow from them.</summary>
internal sealed class GrblSettings
{
    // The numbers of the settings, as in $13. From 100 on each axis has its own: X at that number, and Y at the next.
    private const int ReportInches = 13;
    private const int SoftLimits = 20;
    private const int HardLimits = 21;
    private const int Homing = 22;
    private const int HomingDirections = 23;
    private const int LocateRate = 24;
    private const int SeekRate = 25;
    private const int PullOff = 27;
    private const int StepsPerUnit = 100;
    private const int MaxRate = 110;
    private const int Acceleration = 120;
    private const int Travel = 130;

    // What is assumed of a setting that the board does not list. Rates are in units a minute.
    private const double DefaultStepsPerUnit = 250;
    private const double DefaultRate = 500;
    private const double DefaultLocateRate = 25;
    private const double DefaultAcceleration = 10;
    private const double DefaultTravel = 200;
    private const double DefaultPullOff = 1;
    private const double SecondsInMinute = 60;

    // The stock firmware homes Z too. It searches for 1.5 times the travel, and then for 5 times the pull-off.
    private const int HomedAxes = 3;
    private const double SearchPerTravel = 1.5;
    private const double LocatePerPullOff = 5;
    private const int MovesPerHoming = 4;

    private const double TimeMargin = 1.2;
    private const double LongestSeconds = 86_400;
    private const double ReportRounding = 0.002;

    private readonly Dictionary<int, double> _values = [];
    private readonly int _axes;

    /// <param name="lines">The reply to <c>$$</c>. A setting that it lacks has GRBL's default.</param>
    public GrblSettings(IEnumerable<string> lines, int axes)
    {
        _axes = axes;
        foreach (var line in lines)
        {
            if (
                line.TrimStart('$').Split('=') is [var key, var text]
                && int.TryParse(key, CultureInfo.InvariantCulture, out var number)
                && double.TryParse(text, CultureInfo.InvariantCulture, out var value)
                && value > 0
            )
            {
                _values[number] = value;
            }
        }
    }

    public bool IsHomingEnabled => HasBit(Homing, 0);

    public bool HasSoftLimits => HasBit(SoftLimits, 0);

    public bool HasHardLimits => HasBit(HardLimits, 0);

    public bool ReportsInches => HasBit(ReportInches, 0);

    /// <summary>How far two reports of one place may differ, in degrees: a step, and their rounding.</summary>
    public double Tolerance => (1 / LeastOverAxes(StepsPerUnit, DefaultStepsPerUnit)) + ReportRounding;

    /// <summary>The longest that homing can take before the board itself gives up.</summary>
    public TimeSpan HomingTime => WithMargin(Enumerable.Range(0, HomedAxes).Sum(HomingSeconds));

    /// <summary>1 if the axis has its homing switch at the positive end, else -1.</summary>
    public int HomingDirection(int axis) => HasBit(HomingDirections, axis) ? -1 : 1;

    /// <summary>The time to allow for a move of so many degrees.</summary>
    public TimeSpan TravelTime(double degrees, RotationalSpeed asked)
    {
        var speed = Math.Min(asked.DegreesPerSecond, LeastOverAxes(MaxRate, DefaultRate) / SecondsInMinute);
        // A trapezoidal move takes distance / speed + speed / acceleration.
        return WithMargin((degrees / speed) + (speed / LeastOverAxes(Acceleration, DefaultAcceleration)));
    }

    private static TimeSpan WithMargin(double seconds) =>
        TimeSpan.FromSeconds(Math.Min(LongestSeconds, TimeMargin * seconds));

    private double HomingSeconds(int axis)
    {
        var maxRate = _values.GetValueOrDefault(MaxRate + axis, DefaultRate);
        var seekSpeed = Math.Min(_values.GetValueOrDefault(SeekRate, DefaultRate), maxRate) / SecondsInMinute;
        var locateSpeed = Math.Min(_values.GetValueOrDefault(LocateRate, DefaultLocateRate), maxRate) / SecondsInMinute;
        var pullOff = _values.GetValueOrDefault(PullOff, DefaultPullOff);
        var seekDistance = (SearchPerTravel * _values.GetValueOrDefault(Travel + axis, DefaultTravel)) + (2 * pullOff);
        var ramps = MovesPerHoming * seekSpeed / _values.GetValueOrDefault(Acceleration + axis, DefaultAcceleration);
        return (seekDistance / seekSpeed) + (LocatePerPullOff * pullOff / locateSpeed) + ramps;
    }

    // grblHAL makes bit masks of what are flags in GRBL.
    private bool HasBit(int setting, int bit) => ((int)_values.GetValueOrDefault(setting) & (1 << bit)) != 0;

    private double LeastOverAxes(int setting, double otherwise) =>
        Enumerable.Range(setting, _axes).Min(axis => _values.GetValueOrDefault(axis, otherwise));
}
