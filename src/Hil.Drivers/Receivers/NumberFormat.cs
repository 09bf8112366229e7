namespace Hil.Drivers.Receivers;

/// <summary>How a profiled receiver sends its trace: as text, or as a block of little-endian numbers.</summary>
internal enum NumberFormat
{
    Text,
    Float32,
    Float64,
}
