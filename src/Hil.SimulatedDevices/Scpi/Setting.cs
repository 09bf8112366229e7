namespace Hil.SimulatedDevices.Scpi;

/// <summary>A value that one command sets, its query reads, and a preset puts back.</summary>
internal sealed class Setting<T>(T initial)
{
    public T Value { get; set; } = initial;

    public static implicit operator T(Setting<T> setting) => setting.Value;

    /// <summary>Returns an action that restores the present value.</summary>
    public Action Save()
    {
        var saved = Value;
        return () => Value = saved;
    }
}
