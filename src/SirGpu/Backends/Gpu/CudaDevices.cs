using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ILGPU.Runtime.Cuda;

namespace SirGpu.Backends.Gpu;

/// <summary>Finds NVIDIA's GPUs.</summary>
internal static class CudaDevices
{
    public static DeviceList Find() => NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1", out nint driver)
        ? List(driver)
        : new([], "No NVIDIA driver is installed.");

    /// <summary>A method of its own, so that ILGPU is not loaded without a driver.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceList List(nint driver)
    {
        try
        {
            // ILGPU asks for libcuda.so, a link that containers often lack.
            NativeLibrary.SetDllImportResolver(typeof(CudaDevice).Assembly, (name, _, _) => name == "cuda" ? driver : 0);
        }
        catch (InvalidOperationException)
        {
            // The program that hosts us has its own resolver.
        }

        return new(
            [.. CudaDevice.GetDevices(_ => true).Cast<CudaDevice>().Select(Describe)],
            "The NVIDIA driver shows no GPU: check nvidia-smi and CUDA_VISIBLE_DEVICES.");
    }

    private static Device Describe(CudaDevice gpu, int number) => new(Backend.Cuda, number, gpu.Name, () => IlgpuSession.Open(gpu, ReductionKernels.LargestGroup))
    {
        IsGpu = true,
        MemoryBytes = gpu.MemorySize,
        ResidentThreads = gpu.MaxNumThreads,
        Defect = gpu.InstructionSet is null ? $"Its driver, for CUDA {gpu.DriverVersion}, is too old: update it." : null,
    };
}
